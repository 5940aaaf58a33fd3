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
    Wedge,
    Plus,
    /// For a run that was cut off.
    Cross,
}

const MARKERS: [Marker; 7] = [
    Marker::Circle,
    Marker::Square,
    Marker::Triangle,
    Marker::Diamond,
    Marker::Pentagon,
    Marker::Wedge,
    Marker::Plus,
];

/// The lengths of dashes and gaps in turn. None is a solid line.
pub(crate) type Dashes = &'static [f64];

const DASHES: [Dashes; 8] = [
    &[],
    &[7.0, 3.0],
    &[1.5, 2.0],
    &[7.0, 2.5, 1.5, 2.5],
    &[3.5, 3.5],
    &[14.0, 3.0],
    &[7.0, 2.0, 1.5, 2.0, 1.5, 2.0],
    &[1.5, 5.0],
];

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

    /// The same, unless its line is `taken` and another is free.
    pub(crate) fn with_free_dashes(self, taken: &[Dashes]) -> Self {
        let mut candidates = [self.dashes].into_iter().chain(DASHES);
        let free = candidates.find(|dashes| !taken.contains(dashes));
        Self {
            dashes: free.unwrap_or(self.dashes),
            ..self
        }
    }

    /// A user's own solver takes a colour that no built-in algorithm of the study has. The marker and the line
    /// follow the order of the study, so that they tell its algorithms apart in black and white too.
    pub(crate) fn of_algorithm(algorithms: &[String], algorithm: usize) -> Self {
        let listed = |name: &String| COLOURS.iter().position(|(known, _)| known == name);
        let place = listed(&algorithms[algorithm]).unwrap_or_else(|| {
            let taken: Vec<usize> = algorithms.iter().filter_map(listed).collect();
            let earlier = algorithms[..algorithm]
                .iter()
                .filter(|name| listed(name).is_none());
            let mut free = (0..).filter(|place| !taken.contains(place));
            free.nth(earlier.count()).unwrap_or(0)
        });
        let coloured = Self {
            colour: COLOURS[place % COLOURS.len()].1,
            ..Self::BLACK
        };
        coloured.variant(algorithm)
    }
}

/// From white at 0 to black at 1.
pub(crate) fn grey(darkness: f64) -> String {
    let channel = (255.0 * (1.0 - darkness.clamp(0.0, 1.0))).round() as u8;
    format!("#{channel:02x}{channel:02x}{channel:02x}")
}
