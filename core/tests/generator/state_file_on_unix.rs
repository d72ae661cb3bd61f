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

/// A host whose state folder is behind a link, and a way to point that at one folder or another.
fn behind_a_link(host: &Host) -> (rimeid::Options, impl Fn(&str)) {
    let (link, draft) = (host.folder.path().join("link"), host.folder.path().join("draft"));
    let options = host.options().state_dir(link.join("ids"));
    let point_at = move |name: &str| {
        fs::create_dir_all(link.with_file_name(name)).unwrap();
        symlink(name, &draft).unwrap();
        fs::rename(&draft, &link).unwrap();
    };
    (options, point_at)
}

#[test]
fn a_newcomer_to_an_old_file_waits_for_the_users_of_the_last_one_to_look() {
    let host = Host::new();
    let (options, point_at) = behind_a_link(&host);
    // As an earlier process left it, so that this one has never used it.
    point_at("old");
    let old = host.folder.path().join("old/ids").join(FIXTURE);
    fs::create_dir(old.parent().unwrap()).unwrap();
    let mut bytes = include_bytes!("../fixtures/version-1.state").to_vec();
    fs::write(&old, &bytes).unwrap();
    let inode = std::os::unix::fs::MetadataExt::ino(&old.metadata().unwrap());
    bytes[240..248].copy_from_slice(&inode.to_ne_bytes());
    fs::write(&old, &bytes).unwrap();

    point_at("new");
    host.step_ms(60_000);
    let user = Generator::new(options.clone()).unwrap();
    let mut ids = vec![user.next_id().unwrap()];
    point_at("old");
    let newcomer = Generator::new(options).unwrap();
    ids.extend([&newcomer, &user, &newcomer].map(|it| it.next_id().unwrap()));
    assert_rising(&ids);
}

#[test]
fn a_file_that_comes_back_is_known_to_have_been_left() {
    let host = Host::new();
    let (options, point_at) = behind_a_link(&host);
    point_at("first");
    // Another spelling of the path gives it a mapping of its own, as another process would have.
    let apart = options.clone().state_dir(host.folder.path().join("link/ids/../ids"));
    let [busy, idle] = [options, apart].map(|it| Generator::new(it).unwrap());
    point_at("second");
    host.step_ms(100);
    let before = busy.next_id().unwrap();
    point_at("first");
    assert!(idle.next_id().unwrap() > before);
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
