//! A colour always means an algorithm. Everything else is drawn in black and grey.

/// Each built-in algorithm keeps its colour in every report. The first six are from the colour-blind-safe
/// set of Okabe and Ito, and most others from those of Paul Tol.
const COLOURS: [(&str, &str); 18] = [
    ("anneal", "#d55e00"),
    ("lazarev", "#0072b2"),
    ("potts", "#cc79a7"),
    ("hall-shmoys", "#56b4e9"),
    ("exact", "#009e73"),
    ("schrage", "#e69f00"),
    ("edd", "#882255"),
    ("metric", "#332288"),
    ("nsga2", "#8844cc"),
    ("nowicki-smutnicki", "#999933"),
    ("equal-length", "#8c510a"),
    ("lazarev-printed", "#ee3377"),
    ("positional", "#cc3311"),
    ("exhaustive", "#225522"),
    ("projected", "#33bbbb"),
    ("preemptive", "#ee9988"),
    ("carlier", "#6677dd"),
    ("auto", "#77bb44"),
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
    Pentagon,
    Cross,
}

const MARKERS: [Marker; 5] = [
    Marker::Circle,
    Marker::Square,
    Marker::Triangle,
    Marker::Diamond,
    Marker::Pentagon,
];

/// The lengths of dashes and gaps in turn. None is a solid line.
pub(crate) type Dashes = &'static [f64];

const DASHES: [Dashes; 4] = [&[], &[6.0, 3.0], &[1.5, 2.5], &[7.0, 2.5, 1.5, 2.5]];

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub colour: &'static str,
    pub marker: Marker,
    pub dashes: Dashes,
}

impl Style {
    pub(crate) const BLACK: Self = Self {
        colour: "#1a1a1a",
        marker: Marker::Circle,
        dashes: &[],
    };

    /// For a bound to compare with.
    pub(crate) const GUIDE: Self = Self {
        colour: "#808080",
        marker: Marker::Circle,
        dashes: &[4.0, 3.0],
    };

    /// The same colour with another marker and line, for several series of one algorithm or of none.
    pub(crate) fn variant(self, place: usize) -> Self {
        Self {
            marker: MARKERS[place % MARKERS.len()],
            dashes: DASHES[place % DASHES.len()],
            ..self
        }
    }

    /// A user's own solver takes a colour that no built-in algorithm of the study has.
    pub(crate) fn of_algorithm(algorithms: &[String], algorithm: usize) -> Self {
        let listed = |name: &String| COLOURS.iter().position(|(known, _)| known == name);
        let place = listed(&algorithms[algorithm]).unwrap_or_else(|| {
            let earlier = algorithms[..algorithm]
                .iter()
                .filter(|name| listed(name).is_none());
            let is_free =
                |&place: &usize| algorithms.iter().all(|name| listed(name) != Some(place));
            (0..).filter(is_free).nth(earlier.count()).unwrap_or(0)
        });
        Self {
            colour: COLOURS[place % COLOURS.len()].1,
            marker: MARKERS[place % MARKERS.len()],
            dashes: DASHES[place / COLOURS.len() % DASHES.len()],
        }
    }
}

/// From white at 0 to black at 1.
pub(crate) fn grey(darkness: f64) -> String {
    let channel = (255.0 * (1.0 - darkness.clamp(0.0, 1.0))).round() as u8;
    format!("#{channel:02x}{channel:02x}{channel:02x}")
}
