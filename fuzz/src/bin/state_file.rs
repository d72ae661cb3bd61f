//! A state file with any bytes gives an error or rising IDs, and never a crash or a hang.

#![no_main]

use std::fs;

use rimeid::{Generator, ManualClock, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&flags, bytes)) = bytes.split_first() else { return };
    let folder = tempfile::tempdir().unwrap();
    let clock = ManualClock::new(1_800_000_000_000);
    let policy = ["continue", "wait", "error"][usize::from(flags) % 3];
    let options =
        Options::new().node(1).state_dir(&folder).clock(clock).burst_ms((flags & 4).into());
    let options = options.set("on_clock_back", policy).unwrap();
    drop(Generator::new(options.clone()).unwrap());

    // Changing a good file reaches more than replacing it does.
    let path = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
    let mut content = fs::read(&path).unwrap();
    let offset = if flags & 8 == 0 { 128 } else { 0 };
    content[offset..].iter_mut().zip(bytes).for_each(|(byte, change)| *byte ^= change);
    if flags & 16 != 0 {
        content.resize(bytes.len(), 0);
    }
    fs::write(&path, content).unwrap();

    let Ok(generator) = Generator::new(options) else { return };
    let ids: Vec<_> = (0..3).filter_map(|_| generator.next_id().ok()).collect();
    assert!(ids.is_sorted_by(|a, b| a < b));
    let _ = (generator.status(), rimeid::internal::repair(&generator));
});
