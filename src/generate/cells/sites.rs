//! Where the cells grow from.

use glam::{DMat3, DVec3, DVec4};

use super::distance::Site;
use super::region::{Face, Region, fan};
use super::voronoi::Diagram;
use crate::generate::surface::{PointGrid, scatter};
use crate::mesh::{area_of, nearest_in};

/// Candidates for each site.
const DARTS: usize = 10;
/// Darts that keep this share of the cells' size apart just about fill a surface.
const TIGHT_SHARE: f64 = 0.8;

fn corners(face: &Face, weights: DMat3) -> [DVec3; 3] {
    [0, 1, 2].map(|corner| face.at(weights.col(corner)))
}

pub(super) fn area(region: &Region) -> f64 {
    region.faces.iter().flat_map(|face| fan(&face.outline).map(|part| area_of(corners(face, part)))).sum()
}

/// `count` sites by dart throwing (Cook 1986). With an `evenness` of 0 they lie anywhere, and with 1 as far apart as they can.
pub(super) fn throw(region: &Region, count: usize, evenness: f64, random: &mut fastrand::Rng) -> Vec<Site> {
    let parts = Vec::from_iter(
        region
            .faces
            .iter()
            .enumerate()
            .flat_map(|(index, face)| fan(&face.outline).map(move |part| (index, part))),
    );
    let areas = Vec::from_iter(parts.iter().map(|&(face, part)| area_of(corners(&region.faces[face], part))));
    let dart = |(part, weights): (usize, DVec3)| {
        let (face, part) = parts[part];
        let [a, b, c] = region.faces[face].positions;
        (Site { face, position: region.faces[face].at(part * weights) }, (b - a).cross(c - a))
    };
    let mut darts = Vec::from_iter(scatter(&areas, DARTS * count, random).into_iter().map(dart));
    let size = (areas.iter().sum::<f64>() / count as f64).sqrt();
    let (mut sites, mut taken, mut gap) =
        (Vec::new(), PointGrid::<(DVec3, DVec3)>::new(size), TIGHT_SHARE * evenness * size);
    while sites.len() < count && !darts.is_empty() {
        darts.retain(|&(site, normal)| {
            // The far side of a thin wall is near too, but is no neighbour.
            let is_close =
                |other: &(DVec3, DVec3)| other.0.distance(site.position) < gap && other.1.dot(normal) >= 0.0;
            let is_left = sites.len() == count || taken.near(site.position).any(is_close);
            if !is_left {
                let shifts = region.period.into_iter().flat_map(|period| {
                    (0..9).map(move |copy| {
                        period * DVec3::new(f64::from(copy % 3 - 1), f64::from(copy / 3 - 1), 0.0)
                    })
                });
                shifts
                    .chain([DVec3::ZERO])
                    .for_each(|shift| taken.insert(site.position + shift, (site.position + shift, normal)));
                sites.push(site);
            }
            is_left
        });
        gap = if gap > 0.01 * size { 0.9 * gap } else { 0.0 };
    }
    sites
}

/// Moves each site to the point of its cell that is nearest to the centroid (Lloyd 1982).
pub(super) fn centre(region: &Region, diagram: &Diagram, sites: &mut [Site]) {
    let parts = || {
        diagram.pieces.iter().flat_map(|piece| {
            fan(&piece.outline).map(move |part| (piece, corners(&region.faces[piece.face as usize], part)))
        })
    };
    let mut sums = vec![DVec4::ZERO; sites.len()];
    for (piece, part @ [a, b, c]) in parts() {
        let offset = region.offset(sites[piece.site as usize].position, (a + b + c) / 3.0);
        sums[piece.site as usize] += area_of(part) * offset.extend(1.0);
    }
    let centroids =
        Vec::from_iter(sites.iter().zip(sums).map(|(site, sum)| site.position + sum.truncate() / sum.w));
    let mut misses = vec![f64::MAX; sites.len()];
    for (piece, part) in parts() {
        let centroid = part[0] + region.offset(part[0], centroids[piece.site as usize]);
        let position = nearest_in(part, centroid);
        if position.distance(centroid) < misses[piece.site as usize] {
            misses[piece.site as usize] = position.distance(centroid);
            sites[piece.site as usize] = Site { face: piece.face as usize, position };
        }
    }
}
