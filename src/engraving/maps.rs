//! The stage that encodes a layer's curves, into as many maps as its cut needs.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::curves::Arrangement;
use super::stage::{Budget, Shared};
use crate::curves::Network;
use crate::encode::{Edit, encode_with_progress};
use crate::{FeatureMap, Result, Settings};

/// The width of a mask, which needs only to tell inside from outside.
pub(super) const MASK_TEXELS: f64 = 1e-3;

/// What a map holds of its layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Areas and curves under one width.
    Whole,
    /// Its areas, where they are carved or its curves are swept.
    Areas,
    /// The curves that are cut beside those.
    Grooves,
    /// Its areas, for other layers' clips.
    Mask,
}

/// What forces a whole encoding when it changes. Most edits, and a width within the map's reach, do not.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct MapInputs {
    pub arrangement: Arrangement,
    pub role: Role,
    /// With no reach: unless one is asked for, that follows the width.
    pub settings: Settings,
    pub reach_px: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Encoded {
    pub inputs: MapInputs,
    /// The layer's curves as the map has them.
    network: Shared<Network>,
    pub map: Arc<FeatureMap>,
    /// `None` for a stored map.
    pub time: Option<Duration>,
    /// Why a stored map was not used.
    pub warning: Option<String>,
}

impl Encoded {
    /// Keeps an `old` map or takes a `stored` one if either serves, and otherwise encodes `network`. The cut is
    /// `width_px` wide, and `widest_px` where the page is squeezed most.
    ///
    /// If an edit is returned, the map is still the old one and needs [`Self::apply`].
    pub fn new(
        inputs: MapInputs,
        network: &Shared<Network>,
        [width_px, widest_px]: [f64; 2],
        old: &[&Self],
        stored: &mut Vec<FeatureMap>,
        budget: Budget,
    ) -> Result<(Self, Option<Edit>)> {
        let is_swept = inputs.settings.sweep.is_some();
        let serving =
            old.iter().filter(|old| old.inputs == inputs && (is_swept || widest_px <= old.map.reach_px()));
        if let Some(&old) = serving.min_by_key(|old| old.network != *network) {
            let kept = Self { network: network.clone(), ..old.clone() };
            if old.network == *network || matches!(inputs.role, Role::Areas | Role::Mask) {
                return Ok((kept, None));
            }
            let [before, after] = [&old.network, network].map(|network| inputs.role.curves(network));
            if let Some(edit) = Edit::plan(&old.map, &before, &after) {
                budget.for_edit(old.time.map(|time| time.mul_f64(edit.share())))?;
                return Ok((kept, Some(edit)));
            }
        }
        let min_reach_px = inputs.reach_px.unwrap_or(0.0).max(widest_px);
        let fits = |map: &FeatureMap| {
            let is_mask = map.reach_px() < MASK_TEXELS * 2.0 * map.grid.texel_px;
            Settings { reach_px: 0.0, ..map.settings } == inputs.settings
                && is_mask == (inputs.role == Role::Mask)
        };
        let shortfall = match stored.iter().position(fits).map(|index| stored.remove(index)) {
            Some(map) if is_swept || map.reach_px() >= min_reach_px => {
                return Ok((
                    Self { inputs, network: network.clone(), map: map.into(), time: None, warning: None },
                    None,
                ));
            }
            Some(map) => Some(format!(
                "the stored map has a reach of {} px, less than the {} px asked for",
                map.reach_px() as f32,
                min_reach_px as f32
            )),
            None => (!stored.is_empty()).then(|| "the stored map was made with other settings".to_owned()),
        };
        // Room to widen the cut without encoding again.
        let reach_px = if inputs.reach_px.is_some() { min_reach_px } else { min_reach_px + width_px };
        let start = Instant::now();
        let settings = Settings { reach_px, ..inputs.settings };
        let map = encode_with_progress(&inputs.role.curves(network), &settings, budget.for_slow_work()?)?;
        let warning = shortfall.map(|cause| format!("{cause}, so its curves are encoded again"));
        Ok((
            Self { inputs, network: network.clone(), map: map.into(), time: Some(start.elapsed()), warning },
            None,
        ))
    }

    /// Edits the map in place, unless a clone shares it.
    pub fn apply(&mut self, edit: Edit) {
        edit.apply(Arc::make_mut(&mut self.map));
    }
}

impl Role {
    /// The part of a layer's curves that such a map is encoded from.
    pub fn curves(self, network: &Network) -> Cow<'_, Network> {
        match self {
            Self::Whole => Cow::Borrowed(network),
            Self::Areas | Self::Mask => Cow::Owned(network.with_curves(Vec::new(), Vec::new())),
            Self::Grooves => {
                let grooves = Network::from_strokes(network.page(), network.grooves().into());
                Cow::Owned(grooves.with_radii(network.stroke_radii().into()))
            }
        }
    }
}

/// A little more than the radius of the largest disc within the areas of `network`.
pub(super) fn spine_depth_px(network: &Network, tile: bool, budget: Budget) -> Result<f64> {
    /// No point is farther than this from a corner, in texels.
    const HALF_DIAGONAL: f64 = 0.71;
    let reach_px = 0.5 * network.page().max_side();
    let settings =
        Settings { grid: 192, tile, areas: true, tolerance_degrees: 45.0, ..Settings::new(reach_px) };
    let map = encode_with_progress(&Role::Areas.curves(network), &settings, budget.for_slow_work()?)?;
    let inside = map.slices[0].corners_where(|corner| corner.inside()).map(|at| map.slices[0].corner(at));
    Ok((f64::from(inside.map(|corner| corner.distance()).fold(0.0, f32::max)) + HALF_DIAGONAL)
        * map.grid.texel_px)
}
