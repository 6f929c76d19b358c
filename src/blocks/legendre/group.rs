//! The even or the odd waves of a block.

use crate::recipe::LARGEST_BLOCK;
use crate::series::BlockTask;

/// The series of one group. Each is one complex column of a panel.
pub struct GroupOrders {
    /// 0 for the even waves and 1 for the odd ones.
    pub group: usize,
    /// The lowest order.
    pub first: usize,
    pub count: usize,
    /// Where each series starts in the task's array.
    pub starts: [usize; LARGEST_BLOCK / 2],
    /// The Condon-Shortley phase.
    pub sign: f64,
}

impl GroupOrders {
    pub fn both<T>(task: &BlockTask<T>) -> [Self; 2] {
        let mut groups = [0, 1].map(|group| {
            let first = task.order(task.waves().start + group);
            Self { group, first, count: 0, starts: [0; LARGEST_BLOCK / 2], sign: task.sign(first) }
        });
        for (wave, stretch) in task.series().filter(|(_, stretch)| !stretch.is_empty()) {
            let orders = &mut groups[(wave - task.waves().start) % 2];
            orders.starts[orders.count] = stretch.start;
            orders.count += 1;
        }
        groups
    }
}
