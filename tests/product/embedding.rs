//! The decoder in other programs.

use std::fs;
use std::process::Command;

use glam::{DVec2, Vec3};
use graver::gpu::{Binding, wgpu};
use graver::kurbo::Point;
use graver::scene::{Engraving, Fills, Length};

use crate::drawings::scene_of;
use crate::support::{normal_of, path, succeed, with};

const SIDE: u32 = 32;
const PROBE: &str = "
@group(0) @binding(0) var<storage, read_write> found: array<GraverSample>;
@compute @workgroup_size(1)
fn probe(@builtin(global_invocation_id) at: vec3u) {
    found[32 * at.y + at.x] = graver_sample((vec2f(at.xy) + 0.5) / 32.0, vec2f(0.0), vec2f(0.0));
}";
const PLACE_PROBE: &str = "
@group(0) @binding(0) var<storage, read_write> found: array<array<f32, 8>>;
@compute @workgroup_size(1)
fn probe(@builtin(global_invocation_id) at: vec3u) {
    let sample = graver_sample((vec2f(at.xy) + 0.5) / 32.0, vec2f(0.0), vec2f(0.0));
    found[32 * at.y + at.x][0] = f32(sample.layer);
    found[32 * at.y + at.x][1] = sample.along;
}";
const RAY_PROBE: &str = "
@group(0) @binding(0) var<storage, read_write> found: array<array<f32, 8>>;
@compute @workgroup_size(1)
fn probe(@builtin(global_invocation_id) at: vec3u) {
    let uv = (vec2f(at.xy) + 0.5) / 32.0;
    let hit = graver_trace(uv, vec2f(0.0), vec2f(0.0), vec3f(0.2, 1.0, 0.3));
    found[32 * at.y + at.x][0] = hit.uv.x;
    found[32 * at.y + at.x][1] = hit.uv.y;
    found[32 * at.y + at.x][2] = graver_shadow(uv, vec2f(0.0), vec2f(0.0), vec3f(0.2, -1.0, 0.3), 0.1);
}";

#[test]
fn one_pipeline_on_another_device_samples_any_map_to_its_closed_form() {
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let grooved =
        with(&scene_of(100.0, &[path("M-9 11L109 38")], &[path("M-30 70H130V130H-30Z")]), |scene| {
            (scene.grid, scene.width, scene.depth) = (50, Length::px(8.0), Some(Length::px(4.0)))
        });
    let mut engraving = Engraving::new(grooved.clone()).unwrap();
    let mut binding = Binding::new(&device, &queue, &engraving).unwrap();

    let bytes = u64::from(32 * SIDE * SIDE);
    let buffer = |usage| {
        device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes,
            usage,
            mapped_at_creation: false,
        })
    };
    let found = buffer(wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Storage { read_only: false },
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entries = &[wgpu::BindGroupLayoutEntry {
        binding: 0,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    }];
    let layout = &device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: found.as_entire_binding() }];
    let own = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
    let compile_source = |binding: &Binding, constants: &[(&str, f64)], source: String| {
        let layouts = wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(layout), Some(binding.layout())],
            ..Default::default()
        };
        let source = wgpu::ShaderSource::Wgsl(source.into());
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&device.create_pipeline_layout(&layouts)),
            module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: None,
            compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
            cache: None,
        })
    };
    let compile = |binding: &Binding, constants: &[(&str, f64)]| {
        compile_source(binding, constants, graver::shader::wgsl(1) + PROBE)
    };
    let probe = |pipeline: &wgpu::ComputePipeline, binding: &Binding| -> Vec<[f32; 8]> {
        let (mut encoder, read) = (
            device.create_command_encoder(&Default::default()),
            buffer(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST),
        );
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &own, &[]);
        pass.set_bind_group(1, binding.group(), &[]);
        pass.dispatch_workgroups(SIDE, SIDE, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&found, 0, &read, 0, bytes);
        queue.submit([encoder.finish()]);
        read.map_async(wgpu::MapMode::Read, .., drop);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        bytemuck::pod_collect_to_vec(&read.get_mapped_range(..).unwrap()[..])
    };
    let line = engraving.network().strokes()[0];
    let check = |found: Vec<[f32; 8]>, width_px: f64, plateau: f32| {
        for (index, [x, y, z, height, distance, inside, ..]) in (0..).zip(found) {
            let point = Point::new(f64::from(index % SIDE) + 0.5, f64::from(index / SIDE) + 0.5).to_vec2()
                * 100.0
                / 32.0;
            let away = point.to_point() - line.nearest(point.to_point());
            let t = (away.hypot() / width_px).min(1.0);
            let slope = DVec2::new(away.x, away.y).normalize() * if t < 1.0 { 4.0 / width_px } else { 0.0 };
            if point.y < 55.0 {
                assert!(Vec3::new(x, y, z).as_dvec3().distance(normal_of(slope)) < 0.01, "{point}");
                assert!(
                    (f64::from(height) + 1.0 - t).abs() < 0.01 && (f64::from(distance) - t).abs() < 0.01,
                    "{point}"
                );
            } else if point.y > 85.0 {
                assert_eq!((height, inside), (plateau, plateau));
            }
        }
    };
    let general = compile(&binding, &[]);
    check(probe(&general, &binding), 8.0, 0.0);
    check(probe(&compile(&binding, &binding.constants()), &binding), 8.0, 0.0);
    let tiled = Binding::with_format(&device, &queue, &engraving, graver::MapFormat::V2).unwrap();
    assert_ne!(tiled.constants(), binding.constants());
    check(probe(&general, &tiled), 8.0, 0.0);
    check(probe(&compile(&tiled, &tiled.constants()), &tiled), 8.0, 0.0);
    engraving
        .update(with(&grooved, |scene| (scene.fills, scene.width) = (Fills::Raise, Length::px(5.0))))
        .unwrap();
    binding.update(&engraving).unwrap();
    check(probe(&general, &binding), 5.0, 1.0);
    let check_rays = |binding: &Binding, engraving: &Engraving| {
        let (source, twin) = (graver::shader::wgsl(1) + RAY_PROBE, engraving.sampler());
        for (index, [u, v, lit, ..]) in
            (0..).zip(probe(&compile_source(binding, &binding.constants(), source), binding))
        {
            let point = Point::new(
                (f64::from(index % SIDE) + 0.5) * 100.0 / 32.0,
                (f64::from(index / SIDE) + 0.5) * 100.0 / 32.0,
            );
            let seen = Point::new(100.0 * f64::from(u), 100.0 * f64::from(v));
            assert!(seen.distance(twin.trace(point, [0.2, 1.0, 0.3])) < 0.02, "{point}: {seen}");
            assert!(
                (f64::from(lit) - twin.shadow(point, [0.2, -1.0, 0.3], 0.1)).abs() < 0.05,
                "{point}: {lit}"
            );
        }
    };
    check_rays(&binding, &engraving);

    // And from two layers, which that pipeline was not made for.
    let mut layered = engraving.scene().clone();
    let mut below = layered.layer();
    (below.source, layered.fills) =
        (scene_of(100.0, &[], &[path("M-30 70H130V130H-30Z")]).source, Fills::Outline);
    (layered.source, layered.shaping.arc_lengths) =
        (scene_of(100.0, &[path("M-9 11L109 38")], &[]).source, true);
    layered.set_layers(vec![below, layered.layer()], 1);
    let layered = engraving.updated(layered).unwrap();
    binding.update(&layered).unwrap();
    check_rays(&binding, &layered);
    check(probe(&general, &binding), 5.0, 1.0);
    let source = graver::shader::wgsl_as(graver::MapFormat::V2, 1) + PLACE_PROBE;
    let found = probe(&compile_source(&binding, &binding.constants(), source), &binding);
    for (index, [layer, along, ..]) in (0..).zip(found) {
        let point =
            Point::new(f64::from(index % SIDE) + 0.5, f64::from(index / SIDE) + 0.5).to_vec2() * 100.0 / 32.0;
        let (nearest, quad) = (line.nearest(point.to_point()), line.to_quad());
        let distance_px = nearest.distance(point.to_point());
        if distance_px < 4.9 {
            let share = nearest.distance(quad.p0) / quad.p2.distance(quad.p0);
            assert!(layer == 1.0 && (f64::from(along) - share).abs() < 1e-3, "{point}: {layer}, {along}");
        } else if distance_px > 5.1 {
            assert_eq!(layer, if point.y > 70.0 { 0.0 } else { -1.0 }, "{point}");
        }
    }

    // The same from a map and a cut alone.
    let mut settings = graver::Settings::new(8.0);
    settings.grid = 50;
    let map = graver::encode(engraving.network(), &settings).unwrap();
    let mut binding = Binding::from_map(&device, &queue, &map, &grooved.cut()).unwrap();
    check(probe(&general, &binding), 8.0, 0.0);
    binding.update_map(engraving.map(), &engraving.scene().cut()).unwrap();
    check(probe(&general, &binding), 5.0, 1.0);
}

#[test]
fn the_glsl_and_hlsl_compile_with_glslang() {
    let folder = tempfile::tempdir().unwrap();
    let compiles = |source: &str, flags: &str| {
        fs::write(folder.path().join("a.frag"), source).unwrap();
        let mut glslang = Command::new("glslangValidator");
        glslang.current_dir(folder.path()).args(flags.split_whitespace()).arg("a.frag");
        glslang.output().expect("this test needs glslang").status.success()
    };
    let [glsl, hlsl, msl] = ["glsl", "hlsl", "msl"]
        .map(|name| succeed(folder.path(), &format!("shader --lang {name} --group 2")));
    assert!(compiles(&glsl, "") && compiles(&glsl, "-V") && compiles(&hlsl, "-D -V -e graver_example"));
    for (language, flags) in [("glsl", "-V"), ("hlsl", "-D -V -e graver_example")] {
        assert!(compiles(&succeed(folder.path(), &format!("shader --lang {language} --format 2")), flags));
    }
    for flags in ["", " --format 2"] {
        let embedded = succeed(folder.path(), &format!("shader --lang glsl-es{flags}"));
        assert!(embedded.starts_with("#version 300 es\n"));
        assert!(compiles(&embedded, "") && compiles(&embedded, "-l -DGRAVER_NO_FILLS -DGRAVER_USE_PARALLAX"));
    }
    assert!(
        [&glsl, &hlsl, &msl].iter().all(|it| it.contains("graver_trace(") && it.contains("graver_shadow("))
    );
    assert!(!compiles(&glsl.replace("GraverSample graver_sample(", "GraverSample other("), ""));
    assert!(
        hlsl.contains("graver_sampler : register(s9, space2)")
            && msl.contains("graver_sampler [[sampler(9)]]")
    );
}

#[test]
fn an_engines_decoder_has_only_what_a_map_needs_switched_on() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "encode --example star --grid 16 --format 2 -o star.gvm");
    for language in ["glsl-es", "godot", "bevy"] {
        let [general, own] = ["--format 2", "--for star.gvm"]
            .map(|flags| succeed(folder.path(), &format!("shader --lang {language} {flags}")));
        assert!(general.contains("#ifdef GRAVER_NO_SWEEPS") && own.contains("#ifdef GRAVER_USE_SWEEPS"));
        assert!(own.contains("#ifdef GRAVER_NO_FORMAT_2") && own.contains("#ifdef GRAVER_USE_FORMAT_1"));
    }
}

#[cfg(unix)]
#[test]
fn the_engines_copies_of_the_decoder_are_fresh() {
    let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/generate-shaders"));
    let mut check = |program: &str| script.arg("--check").env("GRAVER", program).output().unwrap();
    let output = check(env!("CARGO_BIN_EXE_graver"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let fresh = String::from_utf8(output.stdout).unwrap();
    assert!(fresh.contains("decoder.glsl") && fresh.contains("decoder.gdshaderinc"), "{fresh}");
    assert!(!check("echo").status.success());
}

#[test]
fn every_command_has_an_example_and_completes() {
    let folder = tempfile::tempdir().unwrap();
    let (help, completions) = (succeed(folder.path(), "--help"), succeed(folder.path(), "completions fish"));
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.len() > 8);
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(
            succeed(folder.path(), &format!("{command} --help")).contains(&format!("\n  graver {command} ")),
            "{command}"
        );
        assert!(completions.contains(&format!("-a \"{command}\"")), "{command}");
    }
    assert!(["curvature", "stitch-welt", "patina"].iter().all(|choice| completions.contains(choice)));
}
