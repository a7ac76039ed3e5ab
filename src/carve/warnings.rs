//! What the user should know about a solid before printing it.

use glam::DVec3;

use super::base::{BaseMesh, sorted_edges};
use super::relief::Relief;
use super::triangulation::Triangulation;
use crate::Setting;
use crate::base::Partition;
use crate::engraving::Engraving;
use crate::scene::Model;

/// So many places of thin walls are named.
const MAX_PLACES: usize = 3;

/// To two digits.
pub(super) fn rounded_up(value: f64) -> f32 {
    let step = 10.0_f64.powf(value.log10().floor() - 1.0);
    ((value / step).ceil() * step) as f32
}

/// The deviation was `asked_mm` and is `deviation_mm`.
pub(super) fn of_surface(
    engraving: &Engraving,
    base: &BaseMesh,
    surface: &Triangulation,
    is_plate: bool,
    [asked_mm, deviation_mm]: [f64; 2],
) -> Vec<String> {
    let too_fine = (deviation_mm > asked_mm).then(|| {
        format!(
            "32-bit coordinates cannot hold so fine a {}, so it is {}mm",
            Setting::Deviation,
            rounded_up(deviation_mm)
        )
    });
    let is_bare = surface
        .nodes
        .iter()
        .all(|node| node.height == 0.0)
        .then(|| "no cut lies on the surface, so nothing is carved".into());
    let normals =
        engraving.base_normal().map(|_| "a base normal or grain has no height, and is not carved".into());
    let own = if is_plate {
        [pieces(base), engraving.flat_page_warning()]
    } else {
        [open_edges(base, surface), page_lengths(engraving)]
    };
    [too_fine, is_bare, normals].into_iter().chain(own).flatten().collect()
}

fn pieces(base: &BaseMesh) -> Option<String> {
    let mut pieces = Partition::new(base.points.len());
    for &[a, b, c] in base.cells.iter().map(|cell| &cell.corners) {
        [b, c].into_iter().for_each(|other| pieces.unite(a as usize, other as usize));
    }
    let mut firsts = Vec::from_iter(base.cells.iter().map(|cell| pieces.find(cell.corners[0] as usize)));
    firsts.sort_unstable();
    firsts.dedup();
    (firsts.len() > 1).then(|| {
        format!("the plate falls into {} pieces; a larger {} joins them", firsts.len(), Setting::Margin)
    })
}

/// Counts the model's own edges, unless carving has closed them all.
fn open_edges(base: &BaseMesh, surface: &Triangulation) -> Option<String> {
    fn counts(triangles: impl Iterator<Item = [u32; 3]>) -> [usize; 2] {
        let edges = sorted_edges(triangles.filter(|[a, b, c]| a != b && b != c && c != a));
        let shared = || edges.chunk_by(|one, other| one.0 == other.0);
        [shared().filter(|faces| faces.len() == 1).count(), shared().filter(|faces| faces.len() > 2).count()]
    }
    let [open, branching] = counts(base.facets.iter().map(|facet| facet.corners));
    let branching =
        if branching > 0 { format!(" and {branching} with more than two faces") } else { String::new() };
    ((open > 0 || !branching.is_empty()) && counts(surface.faces.iter().map(|face| face.corners)) != [0, 0])
        .then(|| format!("the model has {open} open edges{branching}, so the result is not a closed solid either; repair it before printing"))
}

/// Says so if a depth in a physical unit does not come out as that length.
fn page_lengths(engraving: &Engraving) -> Option<String> {
    let magnification = engraving.file_units_per_px() * engraving.mm_per_file_unit() * crate::base::PX_PER_MM;
    let cuts = engraving.layers().iter().filter(|layer| layer.page == 0).map(|layer| &layer.layer.cut);
    let is_physical =
        cuts.flat_map(|cut| cut.depth.into_iter().chain([cut.width])).any(|length| length.is_physical());
    let is_file = matches!(engraving.scene().model, Model::File(_));
    (is_file
        && is_physical
        && engraving.main_page().magnification.is_none()
        && (magnification - 1.0).abs() > 0.02)
        .then(|| {
            format!(
                "the cuts are {} times their stated size on this model; {} makes lengths true there",
                rounded_up(magnification),
                Setting::TrueWidth
            )
        })
}

/// `moved` has the place of each node whose height was reduced, and by how much.
pub(super) fn of_thin_walls(mut moved: Vec<(DVec3, f64)>, relief: &Relief) -> Option<String> {
    // The faces that meet at a sharp corner often lose a little, which no one will see.
    moved.retain(|node| node.1 > relief.tolerances.deviation);
    moved.sort_by(|one, other| other.1.total_cmp(&one.1));
    let mut places: Vec<DVec3> = Vec::new();
    for (place, _) in moved {
        if places.len() <= MAX_PLACES
            && places.iter().all(|known| known.distance(place) > 10.0 * relief.depth())
        {
            places.push(place);
        }
    }
    let digits = (1.0 - relief.depth().log10()).clamp(0.0, 9.0) as usize;
    let named = places
        .iter()
        .take(MAX_PLACES)
        .map(|DVec3 { x, y, z }| format!("({x:.digits$}, {y:.digits$}, {z:.digits$})"));
    let (named, more) =
        (Vec::from_iter(named).join(", "), if places.len() > MAX_PLACES { " and elsewhere" } else { "" });
    (!places.is_empty()).then(|| {
        format!(
            "the relief is deeper than the wall is thick, or runs into the model, at {named}{more}, and is made shallower there; use a smaller {}",
            Setting::Depth
        )
    })
}
