//! Files that cannot be loaded, and saves that do not finish.

use std::path::Path;
use std::{fs, io, thread};

use bfsht::{AnyPlan, ErrorKind, Method, Options, Plan};

use super::image::{HEADER, Image};
use super::{load_both, saved_bytes, scratch_path, small_plan};
use crate::support::assert_refused;

#[track_caller]
fn assert_bad(path: &Path, file: &[u8], words: &[&str]) {
    fs::write(path, file).unwrap();
    for outcome in load_both::<f64>(path, &Options::new()) {
        assert_refused(outcome, ErrorKind::BadFile, &[words, &["saved.plan"]].concat());
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_error_says_what_is_wrong_with_a_file() {
    let ((_folder, path), good) = (scratch_path(), saved_bytes(&small_plan::<f64>(Method::Butterfly)));
    assert_bad(&path, b"", &["empty"]);
    assert_bad(&path, b"GRIB", &["not a bfsht plan"]);
    assert_bad(&path, &[0; 4096], &["not a bfsht plan"]);
    for len in (1..130).chain((130..good.len()).step_by(499)).chain([good.len() - 1]) {
        assert_bad(&path, &good[..len], &["truncated", &format!("after {len} ")]);
    }
    assert_bad(&path, &[&good[..], b"\n"].concat(), &["altered"]);
    let with_word = |at: usize, word: u32| {
        let mut image = Image::new(&good);
        image.set(HEADER, at, &word.to_ne_bytes());
        image.sealed()
    };
    assert_bad(&path, &with_word(8, 0x0403_0201), &["byte order"]);
    assert_bad(&path, &with_word(12, 3), &["newer", "version is 3"]);
    assert_bad(&path, &with_word(56, 4), &["newer", "0x4"]);
    assert_bad(&path, &with_word(12, 0), &["invalid"]);
    assert_bad(&path, &with_word(16, 2), &["invalid"]);
    assert_bad(&path, &saved_bytes(&small_plan::<f32>(Method::Butterfly)), &["plan in single precision"]);
    fs::write(&path, &good).unwrap();
    assert_refused(
        Plan::<f32>::load(&path, &Options::new()),
        ErrorKind::BadFile,
        &["plan in double precision"],
    );
}

#[test]
fn a_missing_file_or_folder_has_the_systems_error_number() {
    let ((_folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Recurrence));
    for error in
        [AnyPlan::load(&path, &Options::new()).unwrap_err(), plan.save(path.join("plan")).unwrap_err()]
    {
        let cause = io::Error::from_raw_os_error(error.clone().raw_os_error().unwrap());
        assert_eq!((error.kind(), cause.kind()), (ErrorKind::Io, io::ErrorKind::NotFound));
    }
    fs::write(&path, b"GRIB").unwrap();
    assert_eq!(AnyPlan::load(&path, &Options::new()).unwrap_err().raw_os_error(), None);
}

#[test]
fn a_file_that_keeps_changing_its_precision_always_loads() {
    let (_folder, path) = scratch_path();
    let [double, single, next] = ["double", "single", "next"].map(|name| path.with_file_name(name));
    small_plan::<f64>(Method::Recurrence).save(&double).unwrap();
    small_plan::<f32>(Method::Recurrence).save(&single).unwrap();
    fs::hard_link(&single, &path).unwrap();
    thread::scope(|scope| {
        let loads =
            scope.spawn(|| (0..300).try_for_each(|_| AnyPlan::load(&path, &Options::new()).map(drop)));
        for file in [&double, &single].into_iter().cycle().take_while(|_| !loads.is_finished()) {
            fs::hard_link(file, &next).unwrap();
            fs::rename(&next, &path).unwrap();
        }
        loads.join().unwrap().unwrap();
    });
}

#[test]
fn any_changed_byte_is_noticed() {
    let ((_folder, path), good) = (scratch_path(), saved_bytes(&small_plan::<f64>(Method::Butterfly)));
    let mut rng = fastrand::Rng::with_seed(11);
    let image = Image::new(&good);
    let ends = (1..=4).map(|parts| image.parts[..parts].iter().map(Vec::len).sum::<usize>() - 1);
    for at in (0..128).chain((128..good.len()).step_by(23)).chain(ends) {
        let mut file = good.clone();
        file[at] ^= rng.u8(1..);
        // The magic number and the version have messages of their own.
        assert_bad(
            &path,
            &file,
            if (0..8).contains(&at) || (12..16).contains(&at) { &[] } else { &["altered", "checksum"] },
        );
    }
}

#[test]
fn folders_and_missing_paths_are_refused() {
    let ((folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Recurrence));
    let load = |path: &Path| Plan::<f64>::load(path, &Options::new());
    assert_refused(load(&path), ErrorKind::Io, &["saved.plan", "os error 2"]);
    assert_refused(load(folder.path()), ErrorKind::Io, &["is a folder"]);
    assert_refused(plan.save(folder.path()), ErrorKind::Io, &["is a folder"]);
    assert_refused(plan.save(path.join("inside")), ErrorKind::Io, &["folder", "does not exist"]);
    for name in ["", "a\0b"] {
        assert_refused(plan.save(name), ErrorKind::Io, &["cannot save"]);
        assert_refused(load(Path::new(name)), ErrorKind::Io, &["cannot load"]);
    }
    assert!(names_in(folder.path()).is_empty());
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Output};

    use super::*;

    #[test]
    fn a_pipe_is_neither_awaited_nor_replaced() {
        let (_folder, path) = scratch_path();
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        assert_refused(Plan::<f64>::load(&path, &Options::new()), ErrorKind::Io, &["not a regular file"]);
        assert_refused(
            small_plan::<f64>(Method::Recurrence).save(&path),
            ErrorKind::Io,
            &["not a regular file"],
        );
        assert!(fs::metadata(&path).unwrap().file_type().is_fifo());
    }

    #[test]
    fn saving_keeps_permissions_and_links() {
        let ((folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Dense));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        let [plain, link] = ["plain", "link"].map(|name| folder.path().join(name));
        fs::write(&plain, "old").unwrap();
        plan.save(&path).unwrap();
        assert_eq!(mode(&path), mode(&plain));
        fs::set_permissions(&plain, fs::Permissions::from_mode(0o604)).unwrap();
        symlink("plain", &link).unwrap();
        plan.save(&link).unwrap();
        assert!(
            link.is_symlink() && mode(&plain) == 0o604 && fs::read(&plain).unwrap() == saved_bytes(&plan)
        );
        assert_eq!(names_in(folder.path()), ["link", "plain", "saved.plan"]);
    }

    #[test]
    fn saving_follows_links_to_a_file_that_is_not_there_yet() {
        let ((folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Dense));
        let [store, astray, circle] = ["store", "astray", "circle"].map(|name| folder.path().join(name));
        fs::create_dir(&store).unwrap();
        // Each relative link starts from its own folder.
        symlink("store/latest", &path).unwrap();
        symlink("first.plan", store.join("latest")).unwrap();
        plan.save(&path).unwrap();
        assert!(path.is_symlink() && fs::read(store.join("first.plan")).unwrap() == saved_bytes(&plan));
        assert_eq!(names_in(&store), ["first.plan", "latest"]);

        symlink("nowhere/a.plan", &astray).unwrap();
        assert_refused(plan.save(&astray), ErrorKind::Io, &["nowhere", "does not exist"]);
        symlink("circle", &circle).unwrap();
        assert_refused(plan.save(&circle), ErrorKind::Io, &["symbolic links"]);
        assert!(astray.is_symlink() && circle.is_symlink());
    }

    #[test]
    fn saving_keeps_the_group_and_the_owner() {
        let ((_folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Dense));
        fs::write(&path, "old").unwrap();
        let ids = || fs::metadata(&path).map(|file| (file.uid(), file.gid())).unwrap();
        let (_, first_group) = ids();
        // Root can give a file to anybody, and others to one of their own groups.
        if chown(&path, Some(4321), Some(8765)).is_err() {
            let groups = String::from_utf8(Command::new("id").arg("-G").output().unwrap().stdout).unwrap();
            let mut groups = groups.split_whitespace().map(|group| group.parse::<u32>().unwrap());
            if !groups.any(|group| group != first_group && chown(&path, None, Some(group)).is_ok()) {
                return eprintln!("skipped: this user has only one group");
            }
        }
        let before = ids();
        plan.save(&path).unwrap();
        assert_eq!(ids(), before);
    }

    #[cfg(target_os = "linux")]
    #[allow(unsafe_code)]
    #[test]
    fn saving_keeps_the_access_control_list() {
        let ((_folder, path), plan) = (scratch_path(), small_plan::<f64>(Method::Dense));
        fs::write(&path, "old").unwrap();
        // Version 2, then the tag, rights and id of the owner, user 4321, the group, the mask and the others.
        let mut list = 2u32.to_le_bytes().to_vec();
        for (tag, rights, id) in [(1u16, 6u16, !0u32), (2, 4, 4321), (4, 0, !0), (16, 4, !0), (32, 0, !0)] {
            list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        }
        let (file, name) =
            (std::ffi::CString::new(path.to_str().unwrap()).unwrap(), c"system.posix_acl_access");
        // SAFETY: the strings are terminated, and the length is the buffer's.
        if unsafe { libc::setxattr(file.as_ptr(), name.as_ptr(), list.as_ptr().cast(), list.len(), 0) } != 0 {
            return eprintln!("skipped: this file system has no access control lists");
        }
        plan.save(&path).unwrap();
        let mut kept = vec![0u8; list.len()];
        // SAFETY: as above.
        unsafe { libc::getxattr(file.as_ptr(), name.as_ptr(), kept.as_mut_ptr().cast(), kept.len()) };
        assert_eq!(kept, list);
    }

    /// Runs the test below in a child, in which no file may grow beyond a few kilobytes.
    fn save_in_child(path: &Path, preparation: &str) -> Output {
        Command::new("sh")
            .args(["-c", &format!("ulimit -c 0; ulimit -f 8; {preparation} exec \"$@\""), "sh"])
            .arg(std::env::current_exe().unwrap())
            .args(["--exact", "files::failures::unix::a_failed_or_killed_save_leaves_the_old_file_whole"])
            .env(CHILD_PATH, path)
            .output()
            .unwrap()
    }

    const CHILD_PATH: &str = "BFSHT_TEST_SAVE_TO";

    #[test]
    #[cfg_attr(cross, ignore = "it starts its own program again, without the emulator")]
    fn a_failed_or_killed_save_leaves_the_old_file_whole() {
        if let Some(path) = std::env::var_os(CHILD_PATH) {
            return assert_refused(
                small_plan::<f32>(Method::Dense).save(path),
                ErrorKind::Io,
                &["too large"],
            );
        }
        let ((folder, path), old) = (scratch_path(), saved_bytes(&small_plan::<f64>(Method::Recurrence)));
        fs::write(&path, &old).unwrap();

        // With the limit's signal ignored, the write fails part of the way, as on a full disk.
        let failed = save_in_child(&path, "trap '' XFSZ;");
        assert!(String::from_utf8_lossy(&failed.stdout).contains("ok. 1 passed"), "{failed:?}");
        assert!(fs::read(&path).unwrap() == old);
        assert_eq!(names_in(folder.path()), ["saved.plan"]);

        // Otherwise the signal kills the child there, and nothing is cleaned up.
        let killed = save_in_child(&path, "");
        assert_eq!(killed.status.signal(), Some(libc::SIGXFSZ), "{killed:?}");
        assert!(fs::read(&path).unwrap() == old);
        let leftover = folder.path().join(&names_in(folder.path())[0]);
        assert!(leftover != path && fs::metadata(&leftover).unwrap().len() > 0);
        assert_refused(
            Plan::<f64>::load(leftover, &Options::new()),
            ErrorKind::BadFile,
            &["not a bfsht plan"],
        );
    }
}
