//! What is drawn on a page, in pixels from its top left.

use super::style::{Colour, Marker, Stroke};
use crate::base::Interval;

pub type Pixel = [f64; 2];

pub fn distance(from: Pixel, to: Pixel) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

pub enum Ink {
    Line(Vec<Pixel>, Stroke),
    /// The union of areas, each a set of rings, with an opacity.
    Areas(Vec<Vec<Vec<Pixel>>>, Colour, f64),
    /// A polygon with an opacity, which may share its sides with others.
    Face(Vec<Pixel>, Colour, f64),
    Dots(Vec<Pixel>, Marker),
    Text(Text),
}

impl Ink {
    /// Places and letters grow by `factor`; lines and markers keep their widths.
    pub fn enlarge(&mut self, factor: f64) {
        let grow = |pixel: &mut Pixel| *pixel = pixel.map(|length| factor * length);
        match self {
            Self::Line(points, _) | Self::Face(points, ..) | Self::Dots(points, _) => {
                points.iter_mut().for_each(grow)
            }
            Self::Areas(areas, ..) => areas.iter_mut().flatten().flatten().for_each(grow),
            Self::Text(text) => {
                grow(&mut text.at);
                text.size *= factor;
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Start,
    Middle,
    End,
}

pub struct Text {
    pub text: String,
    /// At half the height of the letters.
    pub at: Pixel,
    pub size: f64,
    pub align: Align,
    /// Reading upward.
    pub upright: bool,
}

/// A rectangle of the page. Crowded labels may leave it no room, so its width
/// and height count as at least a pixel.
#[derive(Clone, Copy)]
pub struct PixelBox {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl PixelBox {
    pub fn width(&self) -> f64 {
        (self.right - self.left).max(1.0)
    }

    pub fn height(&self) -> f64 {
        (self.bottom - self.top).max(1.0)
    }

    pub fn centre(&self) -> Pixel {
        [
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        ]
    }

    /// The x that lies `share` of the way from the left to the right.
    pub fn x_at(&self, share: f64) -> f64 {
        self.left + share * self.width()
    }

    /// The y that lies `share` of the way from the bottom to the top.
    pub fn y_at(&self, share: f64) -> f64 {
        self.bottom - share * self.height()
    }

    pub fn around([x, y]: Pixel, [width, height]: [f64; 2]) -> Self {
        Self {
            left: x - width / 2.0,
            top: y - height / 2.0,
            right: x + width / 2.0,
            bottom: y + height / 2.0,
        }
    }

    pub fn contains(&self, [x, y]: Pixel) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    pub fn vertical_span(&self) -> Interval {
        Interval::new(self.top, self.bottom)
    }

    /// Around the frame, and back to the start.
    pub fn outline(&self) -> Vec<Pixel> {
        vec![
            [self.left, self.top],
            [self.right, self.top],
            [self.right, self.bottom],
            [self.left, self.bottom],
            [self.left, self.top],
        ]
    }
}
