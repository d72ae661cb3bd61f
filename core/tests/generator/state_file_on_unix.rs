//! State that is deleted or replaced while in use, or open to others, as only Unix allows.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::thread;

use rimeid::ErrorCode::*;
use rimeid::Generator;

use crate::state_file::FIXTURE;
use crate::support::*;

#[test]
fn users_of_a_deleted_file_and_of_its_successor_never_collide() {
    // The old user's clock is as far ahead as it can be without looking at the path again.
    let host = Host::new();
    let old = host.generator();
    let mut ids = vec![old.next_id().unwrap()];
    let deleted_at_ms = host.now_ms();
    fs::remove_dir_all(&host.folder).unwrap();
    let new =
        Generator::new(host.options().clock(rimeid::ManualClock::new(deleted_at_ms))).unwrap();
    ids.extend(new.next_ids(3 * 4096).unwrap());

    let warnings = warnings_of(|| {
        for _ in 0..20 {
            host.step_ms(1);
            ids.extend(old.next_ids(10).unwrap());
        }
    });
    assert_distinct(ids);
    assert!(warnings.iter().any(|warning| warning.contains("deleted")), "{warnings:?}");
    assert_rising(&[&old, &new, &old].map(|generator| generator.next_id().unwrap()));
}

#[test]
fn users_of_a_file_and_of_a_copy_put_in_its_place_never_collide() {
    let host = Host::new();
    let old = host.generator();
    let mut ids = vec![old.next_id().unwrap()];
    let (path, copy) = (host.state_file(), host.folder.path().join("copy"));
    fs::copy(&path, &copy).unwrap();
    fs::rename(&copy, &path).unwrap();
    let new = Generator::new(host.options().clock(rimeid::ManualClock::new(host.now_ms())));
    ids.extend(new.unwrap().next_ids(3 * 4096).unwrap());
    for _ in 0..20 {
        host.step_ms(1);
        ids.extend(old.next_ids(10).unwrap());
    }
    assert_distinct(ids);
}

#[test]
fn a_deleted_file_is_made_again_with_what_its_user_remembers() {
    let host = Host::new();
    let generator = host.generator();
    let before = generator.next_id().unwrap();
    fs::remove_file(host.state_file()).unwrap();
    host.step_ms(-2000);
    assert_rising(&[before, generator.next_id().unwrap(), host.generator().next_id().unwrap()]);
}

#[test]
fn deleting_the_file_again_and_again_under_load_repeats_nothing() {
    let host = Host::new();
    let draw = || {
        let mut ids = Vec::new();
        for _ in 0..10 {
            let generator = Generator::new(host.real_clock_options()).unwrap();
            ids.extend((0..20_000).map(|_| generator.next_id().unwrap()));
        }
        ids
    };
    let ids = thread::scope(|scope| {
        let drawers = [(); 3].map(|()| scope.spawn(draw));
        while !drawers.iter().all(|drawer| drawer.is_finished()) {
            thread::sleep(std::time::Duration::from_millis(40));
            let _ = fs::remove_file(host.folder.path().join(FIXTURE));
        }
        drawers.map(|drawer| drawer.join().unwrap())
    });
    assert_distinct(ids.concat());
}

#[test]
fn a_folder_that_is_deleted_while_its_file_is_made_is_tried_again() {
    let host = Host::new();
    let folder = host.folder.path().join("ids");
    for node in 0..100 {
        thread::scope(|scope| {
            scope.spawn(|| {
                // As soon as a draft or the file shows, and a few times only.
                let mut deletions = 0;
                let started = std::time::Instant::now();
                while deletions < 3 && started.elapsed().as_millis() < 20 {
                    deletions += u32::from(fs::remove_dir_all(&folder).is_ok());
                }
            });
            Generator::new(host.options().node(node).state_dir(&folder)).unwrap();
        });
    }
}

#[test]
fn a_file_emptied_between_draws_is_an_error_and_not_a_signal() {
    let host = Host::new();
    let generator = host.generator();
    generator.next_id().unwrap();
    fs::write(host.state_file(), "").unwrap();
    host.step_ms(100);
    assert_fails(generator.next_id(), StateUnavailable, "0 bytes");
    assert_fails(Generator::new(host.options()), StateUnavailable, "0 bytes");
    assert!(!generator.status().healthy);

    fs::remove_file(host.state_file()).unwrap();
    assert!(generator.next_id().is_ok());
}

#[test]
fn a_folder_that_others_can_write_to_and_a_linked_file_are_refused() {
    let host = Host::new();
    fs::set_permissions(&host.folder, Permissions::from_mode(0o1777)).unwrap();
    assert_fails(Generator::new(host.options()), StateUnavailable, "every user can write");

    let (linked, elsewhere) = (Host::new(), Host::new());
    drop(elsewhere.generator());
    symlink(elsewhere.state_file(), linked.folder.path().join(FIXTURE)).unwrap();
    assert_fails(Generator::new(linked.options()), StateUnavailable, FIXTURE);
}
