//! `graver fibres` and its model files.

use std::fs;
use std::path::Path;

use graver::generate::fibres::{AlignmentRule, AlignmentWeight, Model, Preset, Split};
use graver::import;
use graver::kurbo::Line;
use serde_json::Value;

use super::measures::pair_share;
use crate::support::run;

const FIXTURE: &str = include_str!("../../fixtures/model-1.toml");

fn succeed(folder: &Path, arguments: &str) -> Vec<u8> {
    let output = run(folder, &format!("fibres {arguments}"));
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn assert_refused(folder: &Path, arguments: &str, status: i32, cause: &str) {
    let output = run(folder, &format!("fibres -o refused.svg {arguments}"));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(status) && message.contains(cause), "{arguments}: {message}");
    assert!(!folder.join("refused.svg").exists());
}

#[test]
fn the_cross_preset_lands_on_its_length_with_square_neighbours() {
    let folder = tempfile::tempdir().unwrap();
    let report = succeed(folder.path(), "--preset cross --length 350 -o cross.svg --json");
    let report: Value = serde_json::from_slice(&report).unwrap();
    let drawing = import::open_drawing(&folder.path().join("cross.svg"), &Default::default()).unwrap();
    let quads = drawing.network.strokes().iter().map(|segment| segment.to_quad());
    let lines: Vec<Line> = quads.map(|quad| Line::new(quad.p0, quad.p2)).collect();
    let total = lines.iter().map(|line| line.length()).sum::<f64>() / 100.0;
    let square = pair_share(&lines, &lines, |degrees| !(18.0..=72.0).contains(&degrees));
    assert!((345.0..=365.0).contains(&total) && square >= 0.85, "{total} long, {square} square");
    assert!((report["total_length"].as_f64().unwrap() - total).abs() < 0.1, "{report}");
    assert_eq!(drawing.network.page(), (700.0, 700.0).into());
}

#[test]
fn a_saved_model_and_a_seed_repeat_the_output_from_another_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (root, models) = (folder.path(), folder.path().join("models"));
    fs::create_dir(&models).unwrap();
    succeed(root, "--preset poisson --domain 1 -o guide.svg");
    let flags =
        "--preset weave --domain 3.5x3 --steps 4000 --tile --field guide.svg --within 20% --density 1,2";
    succeed(root, &format!("{flags} --seed 7 -o first.svg --save-model models/model.toml"));
    assert!(fs::read_to_string(models.join("model.toml")).unwrap().contains("drawing:../guide.svg"));
    succeed(root, "--model models/model.toml --seed 7 -o again.svg");
    succeed(&models, "--model model.toml --seed 8 -o ../other.svg");
    let [first, again, other] =
        ["first.svg", "again.svg", "other.svg"].map(|name| fs::read(root.join(name)).unwrap());
    assert!(first == again && first != other);
    assert!(!run(root, "fibres --model models/model.toml -o guide.svg").status.success());
}

#[test]
fn every_preset_survives_a_model_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.toml");
    for preset in Preset::ALL {
        let mut model = preset.model();
        model.tile = true;
        model.save(&path).unwrap();
        assert_eq!(Model::open(&path).unwrap(), model, "{preset}");
    }
}

#[test]
fn a_model_of_version_1_opens_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.toml");
    for text in [FIXTURE.to_owned(), format!("\u{feff}{}", FIXTURE.replace('\n', "\r\n"))] {
        fs::write(&path, text).unwrap();
        let model = Model::open(&path).unwrap();
        assert_eq!((model.domain, model.tile, model.steps, model.beta), ([5.0, 4.0], true, 6000, 5.5));
        assert_eq!(
            (model.length, model.fibre_length, model.split),
            (Some(120.0), [0.1, 0.8], Split::AtBirth)
        );
        assert_eq!((model.density[1][0], model.linking.unwrap().angle_degrees), (0.5, 15.0));
        assert_eq!(model.interaction.unwrap().rates[1], [1.0, 1e-6, 1.0]);
        let alignment = model.alignment.unwrap();
        assert_eq!((alignment.rule, alignment.weight), (AlignmentRule::AmL, AlignmentWeight::W2));
        assert_eq!((alignment.within_px, alignment.region_px[2]), (Some(150.0), [250.0, 400.0]));
    }
}

#[test]
fn a_malformed_model_is_refused_by_name_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (good, bad, cause) in [
        ("version = 1", "version = 2", "line 2: the fibre model is of version 2"),
        ("beta", "beat", "line 8: unknown field `beat`"),
        ("beta = 5.5", "beta = nan", "beta is NaN"),
        ("[0.5, 1]]", "[0.5]]", "the rows of density"),
        ("[0.1, 0.25]", "[0.25, 0.1]", "the table's radii are [0.25, 0.1]"),
        ("[0.1, 0.25]", "[]", "the table has 0 radii"),
        ("[0.1, 0.25]", "[0.1]", "the table has 1 radii and 2 rows"),
        ("[18, 72, 90]", "[0.3, 1.2, 1.57]", "the table's angles end at 1.57"),
        ("[1, 1e-6, 1]", "[1, 1]", "row 2 of the table has 2 rates for 3 angles"),
        ("[1, 1e-6, 1]", "[1, 0, 1]", "row 2 of the table has the rate 0"),
        ("every = 500", "every = 0", "linking's every is 0"),
        (", [250, 400]", "", "the region has 2 corners"),
    ] {
        fs::write(folder.path().join("bad.toml"), FIXTURE.replace(good, bad)).unwrap();
        assert_refused(folder.path(), "--model bad.toml", 1, &format!("bad.toml: {cause}"));
    }
}

#[test]
fn impossible_settings_are_refused_and_a_missed_length_is_told() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        ("--length 1e9", "does not fit a domain of 7 x 7"),
        ("--length -5", "give a total above 0"),
        ("--length nan", "give a total above 0"),
        ("--steps 10", "cannot be laid in 10 steps"),
        ("--domain 0", "a side of the domain is 0"),
        ("--domain 2 --tile", "too small to tile"),
        ("--fibre-length 1,1", "the least fibre length"),
        ("--temperature 0.1,1", "the last temperature"),
        ("--proximity 0 --connectivity 1", "proximity 0 turns off"),
        ("--strength 1", "give --field"),
        ("--field radial --within 50", "this field has none"),
        ("--field uniform:inf", "must be finite"),
        ("--preset poisson --beta 1000", "pile up"),
        ("--preset poisson --beta 50 --domain 1 --steps 99999", "pile up"),
    ] {
        assert_refused(folder.path(), arguments, 2, cause);
    }
    let output = run(folder.path(), "fibres --preset skin --domain 2 --length 150 -o full.svg");
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("not the 150.0 wanted")
    );
}
