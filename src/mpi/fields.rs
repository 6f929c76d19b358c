//! Which group of ranks has the coefficients of each field.

use super::agreement::{Argument, fingerprint};
use crate::base::error::{Result, require};
use crate::base::memory;

pub struct FieldOwners {
    groups: usize,
    /// Without it, each group has consecutive fields, and the first groups have one more than the others.
    listed: Option<Listed>,
    fingerprint: u64,
}

struct Listed {
    /// The fields, group after group.
    fields: Vec<usize>,
    /// Where each group starts among them, and where the last ends.
    starts: Vec<usize>,
}

impl FieldOwners {
    pub fn even(groups: usize) -> Self {
        Self { groups, listed: None, fingerprint: 0 }
    }

    pub fn listed(groups: usize, owners: &[usize]) -> Result<Self> {
        for (field, &owner) in owners.iter().enumerate() {
            require!(
                owner < groups,
                "the owner of field {field} is {owner}; it must be below {groups}, the number of field groups"
            );
        }
        let mut fields = memory::collect(0..owners.len())?;
        fields.sort_unstable_by_key(|&field| (owners[field], field));
        let starts = memory::collect(
            (0..groups + 1).map(|group| fields.partition_point(|&field| owners[field] < group)),
        )?;
        Ok(Self { groups, listed: Some(Listed { fields, starts }), fingerprint: fingerprint(owners) })
    }

    pub fn argument(&self) -> Argument {
        Argument::Code("the list of the fields' owners", self.fingerprint)
    }

    pub fn check(&self, nfields: usize) -> Result<()> {
        let listed = self.listed.as_ref().map_or(nfields, |listed| listed.fields.len());
        require!(listed == nfields, "nfields is {nfields}; this plan has the owners of {listed} fields");
        Ok(())
    }

    /// The fields that the groups before this one have.
    fn start(&self, group: usize, nfields: usize) -> usize {
        match &self.listed {
            Some(listed) => listed.starts[group],
            None => group * (nfields / self.groups) + group.min(nfields % self.groups),
        }
    }

    pub fn count(&self, group: usize, nfields: usize) -> usize {
        self.start(group + 1, nfields) - self.start(group, nfields)
    }

    /// The most fields that a group has.
    pub fn most(&self, nfields: usize) -> usize {
        (0..self.groups).map(|group| self.count(group, nfields)).max().unwrap_or(0)
    }

    /// The field of the batch that a group has at an index.
    pub fn field(&self, group: usize, index: usize, nfields: usize) -> usize {
        let position = self.start(group, nfields) + index;
        self.listed.as_ref().map_or(position, |listed| listed.fields[position])
    }
}
