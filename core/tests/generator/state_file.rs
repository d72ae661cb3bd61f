//! State that is restarted, lost, damaged or not ours.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileExt, PermissionsExt, symlink};
use std::sync::Barrier;
use std::thread;

use rimeid::ErrorCode::*;
use rimeid::{Generator, Layout};

use crate::support::*;

const WORD_AT: u64 = 128;
const BOOT_ID_AT: u64 = 168;
const FIXTURE: &str = "snowflake-e1704067200000-t1-n10-s12-node1.state";

fn overwrite(host: &Host, offset: u64, bytes: &[u8]) {
    let file = fs::File::options().write(true).open(host.state_file()).unwrap();
    file.write_all_at(bytes, offset).unwrap();
}

#[test]
fn a_restart_with_the_clock_back_stays_above_every_earlier_id() {
    let host = Host::new();
    let mut ids = host.generator().next_ids(10_000).unwrap();
    host.step_ms(-2000);
    ids.extend(host.generator().next_ids(10_000).unwrap());
    assert_rising(&ids);
}

#[test]
fn a_restart_that_lost_its_state_repeats_nothing() {
    for burst_ms in [0, 100, 3000] {
        let host = Host::new();
        let run =
            || Generator::new(host.options().burst_ms(burst_ms).layout(Layout::JS53)).unwrap();
        let mut ids = run().next_ids(128 * 2000).unwrap();
        fs::remove_file(host.state_file()).unwrap();
        ids.push(run().next_id().unwrap());
        assert_rising(&ids);
    }
}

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
fn racing_creators_end_up_on_one_private_file() {
    let host = Host::new();
    let start = Barrier::new(8);
    let draw = || {
        start.wait();
        Generator::new(host.real_clock_options()).unwrap().next_ids(20_000).unwrap()
    };
    assert_distinct(
        thread::scope(|s| [(); 8].map(|()| s.spawn(draw)).map(|t| t.join().unwrap())).concat(),
    );
    assert_eq!(host.state_file().metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_damaged_file_is_named_and_left_as_it_is() {
    let host = Host::new();
    drop(host.generator());
    let (path, good) = (host.state_file(), fs::read(host.state_file()).unwrap());
    let changed = |at: usize, byte| {
        let mut bytes = good.clone();
        bytes[at] = byte;
        bytes
    };
    for (bytes, message) in [
        (Vec::new(), "0 bytes"),
        (good[..200].to_vec(), "200 bytes"),
        (vec![0; good.len()], "header"),
        (changed(20, b'X'), "header"),
        (changed(8, 2), "format version 2"),
        ([changed(8, 2), vec![0; 4096]].concat(), "upgrade"),
    ] {
        fs::write(&path, &bytes).unwrap();
        let error = assert_fails(Generator::new(host.options()), StateUnavailable, message);
        assert!(error.to_string().contains(path.to_str().unwrap()));
        assert_eq!(fs::read(&path).unwrap(), bytes);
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
fn a_word_of_garbage_issues_nothing() {
    let host = Host::new();
    drop(host.generator());
    overwrite(&host, WORD_AT, &[0xff; 8]);
    assert_fails(host.generator().next_id(), ClockRegression, "rimeid doctor");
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

#[test]
fn durable_stays_above_every_earlier_id_after_a_power_loss() {
    let host = Host::new();
    let generator = Generator::new(host.options().durable(true)).unwrap();
    let mut ids = vec![generator.next_id().unwrap()];
    host.step_ms(5000);
    ids.push(generator.next_id().unwrap());
    // Nothing after the last sync reached the disk.
    let on_disk = fs::read(host.state_file()).unwrap();
    host.step_ms(1000);
    ids.extend(generator.next_ids(100).unwrap());
    drop(generator);
    overwrite(&host, 0, &on_disk);
    overwrite(&host, BOOT_ID_AT, &[1; 8]);

    host.step_ms(-2000);
    ids.push(host.generator().next_id().unwrap());
    assert_rising(&ids);
}

#[test]
fn a_durable_restart_within_one_boot_does_not_wait_for_the_horizon() {
    let host = Host::new();
    let draw = || Generator::new(host.options().durable(true)).unwrap().next_id().unwrap();
    assert_eq!(draw().as_u64() + 1, draw().as_u64());
}

#[test]
fn a_version_1_file_still_opens() {
    let host = Host::at(START_MS - 1000);
    let stored = include_bytes!("../fixtures/version-1.state");
    fs::write(host.folder.path().join(FIXTURE), stored).unwrap();
    let parts = Layout::DEFAULT.parse(host.generator().next_id().unwrap()).unwrap();
    assert_eq!((parts.timestamp_ms, parts.sequence), (START_MS, 42));
    assert_eq!(
        fs::read(host.state_file()).unwrap()[..WORD_AT as usize],
        stored[..WORD_AT as usize]
    );
}
