//! Colours and line styles. Colours are Okabe and Ito's, which colour-blind
//! readers can tell apart, and each goes with its own dashes or marker, which
//! survive greyscale.

use crate::base::Interval;
use crate::fuzzy::Kind;
use crate::fuzzy::definition::{Side, Track};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour(pub [u8; 3]);

pub const INK: Colour = Colour([26, 26, 26]);
pub const GREY: Colour = Colour([120, 120, 120]);
pub const FAINT: Colour = Colour([226, 226, 226]);
pub const WHITE: Colour = Colour([255, 255, 255]);
pub const BLUE: Colour = Colour([0, 114, 178]);
pub const VERMILION: Colour = Colour([213, 94, 0]);
pub const GREEN: Colour = Colour([0, 158, 115]);
pub const SKY: Colour = Colour([86, 180, 233]);
pub const ORANGE: Colour = Colour([230, 159, 0]);
const PALETTE: [Colour; 7] = [
    BLUE,
    VERMILION,
    GREEN,
    Colour([204, 121, 167]),
    ORANGE,
    SKY,
    INK,
];

/// Lengths of dashes and gaps, in line widths.
pub type Dashes = &'static [f64];
pub const DASHED: Dashes = &[4.5, 3.0];
pub const DOTTED: Dashes = &[0.3, 2.6];
const DASH_DOT: Dashes = &[6.0, 2.6, 0.3, 2.6];
const SHORT: Dashes = &[1.8, 2.4];
const DASHES: [Dashes; 5] = [&[], DASHED, DASH_DOT, DOTTED, SHORT];

pub const LINE_STYLES: [(&str, Dashes); 4] = [
    ("solid", &[]),
    ("dashed", DASHED),
    ("dotted", DOTTED),
    ("dash-dot", DASH_DOT),
];

/// That of a crisp line, unless a script gives one.
const WIDTH: f64 = 1.9;

/// What a script asked for one subject.
#[derive(Clone, Copy, Default)]
pub struct Pen {
    pub colour: Option<Colour>,
    pub dashes: Option<Dashes>,
    /// The width of the crisp line; the other tracks keep their proportion to it.
    pub width: Option<f64>,
}

impl Colour {
    /// From a name of CSS, or from "#rrggbb".
    pub fn parse(text: &str) -> Option<Self> {
        let colour: svgtypes::Color = text.parse().ok()?;
        Some(Self([colour.red, colour.green, colour.blue]))
    }

    pub fn mixed(self, other: Self, share: f64) -> Self {
        let mix = |own: u8, other: u8| f64::from(own) * (1.0 - share) + f64::from(other) * share;
        Self([0, 1, 2].map(|i| mix(self.0[i], other.0[i]).round() as u8))
    }
}

/// A colour scale whose lightness runs one way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ramp {
    Height,
    Depth,
    Spread,
    /// Pale at its middle, which is no change.
    Change,
    /// From nearly white to this colour.
    Tint(Colour),
}

impl Ramp {
    pub fn at(self, share: f64) -> Colour {
        let (gradient, used) = match self {
            Self::Tint(colour) => return WHITE.mixed(colour, 0.08 + 0.8 * share),
            // The darkest end would hide lines and dots, and the palest pass for land.
            Self::Height => (colorous::VIRIDIS, Interval::new(0.15, 1.0)),
            Self::Depth => (colorous::BLUES, Interval::new(0.12, 0.92)),
            Self::Change => (colorous::RED_BLUE, Interval::new(0.95, 0.05)),
            Self::Spread => (colorous::YELLOW_ORANGE_BROWN, Interval::new(0.0, 1.0)),
        };

        let position = used.at_share(share.clamp(0.0, 1.0));
        Colour(gradient.eval_continuous(position).as_array())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashes: Dashes,
}

impl Stroke {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Disc,
    Square,
    Triangle,
    Diamond,
}

const SYMBOLS: [Symbol; 4] = [
    Symbol::Disc,
    Symbol::Triangle,
    Symbol::Diamond,
    Symbol::Square,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marker {
    pub symbol: Symbol,
    pub colour: Colour,
    pub radius: f64,
    pub hollow: bool,
}

/// How one subject is drawn: alone, with a colour for each side, or in its own
/// colour among others.
#[derive(Clone, Default)]
pub struct Look {
    /// Its place among overlaid subjects.
    pub index: Option<usize>,
    pub label: Option<String>,
    pub pen: Pen,
}

impl Look {
    pub fn colour(&self) -> Colour {
        self.colour_or(INK)
    }

    /// The script's colour, or its own among others, or else this one.
    pub fn colour_or(&self, alone: Colour) -> Colour {
        let own = self.index.map(|index| PALETTE[index % PALETTE.len()]);
        self.pen.colour.or(own).unwrap_or(alone)
    }

    fn width(&self, usual: f64) -> f64 {
        self.pen
            .width
            .map_or(usual, |width| (usual * width / WIDTH).max(0.2))
    }

    pub fn track_colour(&self, kind: Kind, track: usize) -> Colour {
        self.colour_or(match kind.track(track).side {
            Side::Left => BLUE,
            Side::Core => INK,
            Side::Right => VERMILION,
        })
    }

    pub fn crisp_stroke(&self) -> Stroke {
        Stroke {
            colour: self.colour(),
            width: self.width(WIDTH),
            dashes: self
                .pen
                .dashes
                .unwrap_or(DASHES[self.index.unwrap_or(0) % DASHES.len()]),
        }
    }

    /// Around a region.
    pub fn outline_stroke(&self) -> Stroke {
        Stroke {
            colour: self.colour(),
            width: self.pen.width.unwrap_or(1.2),
            dashes: self.pen.dashes.unwrap_or_default(),
        }
    }

    pub fn stroke(&self, kind: Kind, track: usize) -> Stroke {
        if Some(track) == kind.crisp_track() {
            return self.crisp_stroke();
        }
        if self.index.is_some() {
            return Stroke {
                width: self.width(0.7),
                ..self.crisp_stroke()
            };
        }

        let Track { side, toward, .. } = *kind.track(track);
        let is_innermost = track.abs_diff(toward) == 1;
        let is_outermost = track == 0 || track + 1 == kind.tracks();
        let (width, dashes): (f64, Dashes) = match side {
            Side::Left if is_innermost => (1.2, DASHED),
            Side::Right if is_innermost => (1.2, DASH_DOT),
            Side::Left if is_outermost => (1.3, DOTTED),
            Side::Right if is_outermost => (1.3, SHORT),
            _ => (0.7, &[]),
        };
        Stroke {
            colour: self.track_colour(kind, track),
            width: self.width(width),
            dashes,
        }
    }

    /// The marker for one of `count` points.
    pub fn marker(&self, count: usize) -> Marker {
        let symbol = SYMBOLS[self.index.unwrap_or(0) % SYMBOLS.len()];
        let radius = match count {
            0..=40 => 3.3,
            41..=300 => 2.1,
            301..=3000 => 1.1,
            _ => 0.6,
        };
        Marker {
            symbol,
            colour: self.colour(),
            radius,
            hollow: false,
        }
    }

    /// The legend's word for a part of the subject. Among others, a subject has one entry.
    pub fn part(&self, name: &str) -> Option<String> {
        self.index.is_none().then(|| name.replace('_', " "))
    }

    /// The legend's word for the subject's main line, which is `name` unless
    /// the script gave one.
    pub fn main(&self, name: Option<&str>) -> Option<String> {
        self.label.clone().or(name.and_then(|name| self.part(name)))
    }
}
