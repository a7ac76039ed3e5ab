//! Each generator's default against default streamlines, and against ten times its output.

use graver::Progress;
use graver::generate::command::{Command, FlagValues};

use super::encoding::timed;
use super::{Target, Timed, medians, print_row};

/// A command with its flags, and the length of the file that it writes.
fn command<'a>(name: &str, flags: &[(&str, &str)], output: &std::path::Path) -> (Timed<'a>, f64) {
    let command = Command::all().into_iter().find(|command| command.name == name).unwrap();
    let mut values = FlagValues::default();
    flags.iter().for_each(|(key, value)| values.insert(key, value));
    values.insert("output", output);
    let run = move || command.run(&values, &Progress::default()).unwrap();
    run();
    (timed(run), std::fs::metadata(output).unwrap().len() as f64)
}

pub fn targets() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("a.svg");
    for (name, more) in [
        ("cells", Some(("size", "2.53%"))),
        ("streets", Some(("block", "1.7%"))),
        ("branches", Some(("steps", "52"))),
        ("marble", Some(("spacing", "0.25%"))),
        ("basins", None),
    ] {
        let (own, bytes) = command(name, &[], &output);
        let (larger, larger_bytes) = command(name, more.as_slice(), &output);
        let times = medians(5, vec![own, command("streamlines", &[], &output).0, larger]);
        print_row("the default, against streamlines", name, [times[0], times[1]], "ms", Target::AtMost(2.0));
        if more.is_some() {
            let growth = larger_bytes / bytes;
            print_row(
                &format!("{growth:.1} times the output"),
                name,
                [times[2], times[0]],
                "ms",
                Target::AtMost((12.0 * growth).round() / 10.0),
            );
        }
    }
}
