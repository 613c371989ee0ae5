//! Every kind of value, one row each. Literals, declarations, fields, printing,
//! files and pictures all read this table.

use super::definition::Side::{Core, Left, Right};
use super::definition::{
    Argument, Definition, Grade, Grading, Literal, Pair, Power, Shorthand, Side, Threshold, Track,
    Widening,
};

/// Where several kinds would do, the earlier one is taken.
pub const KINDS: &[Definition] = &[
    CRISP,
    TYPE1,
    TYPE2,
    INTUITIONISTIC,
    TRAPEZOID,
    TYPE2_SEVEN,
    NEUTROSOPHIC,
    PYTHAGOREAN,
    PICTURE,
    SPHERICAL,
    FERMATEAN,
];

const fn track(name: &'static str, side: Side, toward: usize, meaning: &'static str) -> Track {
    Track {
        name,
        meaning,
        side,
        toward,
        limit: None,
    }
}

impl Track {
    const fn loaded_as(self, option: &'static str) -> Self {
        Self {
            limit: Some(option),
            ..self
        }
    }
}

const fn literal(word: &'static str, summary: &'static str, example: &'static str) -> Literal {
    Literal {
        word,
        summary,
        example,
        shorthand: None,
    }
}

const CRISP: Definition = Definition {
    id: "crisp",
    adjective: "crisp",
    tracks: &[track("crisp", Core, 0, "the position")],
    widens_from: &[],
    reduces_to: None,
    grading: None,
    literals: &[],
};

const TYPE1: Definition = Definition {
    id: "fuzzy",
    adjective: "fuzzy",
    tracks: &[
        track("left", Left, 1, "the left track").loaded_as("low"),
        track("crisp", Core, 1, "the most plausible value"),
        track("right", Right, 1, "the right track").loaded_as("high"),
    ],
    literals: &[literal(
        "fuzzy",
        "A type-1 fuzzy number or point. A number must ascend; a point's tracks may lie in any \
         direction.",
        "print fuzzy(1, 2, 4), (1, fuzzy(4, 5, 7))",
    )],
    ..CRISP
};

const TYPE2: Definition = Definition {
    id: "type2",
    adjective: "type-2",
    tracks: &[
        track(
            "left_outer",
            Left,
            2,
            "the outer edge of the left footprint",
        )
        .loaded_as("low"),
        track("left_inner", Left, 2, "its inner edge").loaded_as("inner_low"),
        track("crisp", Core, 2, "the most plausible value"),
        track(
            "right_inner",
            Right,
            2,
            "the inner edge of the right footprint",
        )
        .loaded_as("inner_high"),
        track("right_outer", Right, 2, "its outer edge").loaded_as("high"),
    ],
    widens_from: &[Widening {
        from: "fuzzy",
        sources: &[
            Pair::only(0),
            Pair::only(0),
            Pair::only(1),
            Pair::only(2),
            Pair::only(2),
        ],
    }],
    reduces_to: Some("fuzzy"),
    grading: None,
    literals: &[literal(
        "type2",
        "A type-2 fuzzy number or point: each side has an outer and an inner track.",
        "print type2(0, 1, 2, 3, 4).right_inner",
    )],
};

const MEMBERSHIP: Grade = Grade {
    name: "mu",
    field: "membership",
    noun: "membership",
    symbol: "μ",
    option: "mu",
    column: "mu",
    threshold: Some(Threshold::Alpha),
};

const NONMEMBERSHIP: Grade = Grade {
    name: "nu",
    field: "nonmembership",
    noun: "non-membership",
    symbol: "ν",
    option: "nu",
    column: "nu",
    threshold: Some(Threshold::Beta),
};

const UNCERTAINTY: Grade = Grade {
    name: "pi",
    field: "uncertainty",
    noun: "uncertainty",
    symbol: "π",
    option: "pi",
    column: "pi",
    threshold: None,
};

const INTUITIONISTIC: Definition = Definition {
    id: "intuitionistic",
    adjective: "intuitionistic",
    grading: Some(Grading {
        given: &[MEMBERSHIP, NONMEMBERSHIP],
        power: Power::One,
        most: 1.0,
        remainder: Some(UNCERTAINTY),
    }),
    literals: &[literal(
        "intuitionistic",
        "A point with grades of membership μ and non-membership ν, where μ + ν ≤ 1.",
        "print intuitionistic((2, 2), 0.6, 0.3).uncertainty",
    )],
    ..CRISP
};

const TRAPEZOID: Definition = Definition {
    id: "trapezoid",
    adjective: "trapezoidal",
    tracks: &[
        track("left", Left, 1, "the left track").loaded_as("low"),
        track("core_left", Core, 1, "the left end of the core").loaded_as("core_low"),
        track("core_right", Core, 2, "its right end").loaded_as("core_high"),
        track("right", Right, 2, "the right track").loaded_as("high"),
    ],
    widens_from: &[Widening {
        from: "fuzzy",
        sources: &[Pair::only(0), Pair::only(1), Pair::only(1), Pair::only(2)],
    }],
    literals: &[
        literal(
            "trapezoid",
            "A trapezoidal fuzzy number or point, all of whose core is fully plausible. `.crisp` \
             is the middle of the core.",
            "print trapezoid(0, 1, 2, 6) |> cut 0.5",
        ),
        Literal {
            word: "interval",
            summary: "A trapezoid that is all core, so that no cut narrows it.",
            example: "print interval(1, 3) * 2",
            shorthand: Some(Shorthand {
                arguments: &[
                    Argument {
                        name: "low",
                        meaning: "one end",
                    },
                    Argument {
                        name: "high",
                        meaning: "the other end",
                    },
                ],
                tracks: &[0, 0, 1, 1],
            }),
        },
    ],
    ..CRISP
};

const TYPE2_SEVEN: Definition = Definition {
    id: "type2_seven",
    adjective: "seven-track type-2",
    tracks: &[
        track(
            "left_outer",
            Left,
            3,
            "the outer edge of the left footprint",
        )
        .loaded_as("low"),
        track("left_middle", Left, 3, "its most plausible track").loaded_as("middle_low"),
        track("left_inner", Left, 3, "its inner edge").loaded_as("inner_low"),
        track("crisp", Core, 3, "the most plausible value"),
        track(
            "right_inner",
            Right,
            3,
            "the inner edge of the right footprint",
        )
        .loaded_as("inner_high"),
        track("right_middle", Right, 3, "its most plausible track").loaded_as("middle_high"),
        track("right_outer", Right, 3, "its outer edge").loaded_as("high"),
    ],
    widens_from: &[
        Widening {
            from: "fuzzy",
            sources: &[
                Pair::only(0),
                Pair::only(0),
                Pair::only(0),
                Pair::only(1),
                Pair::only(2),
                Pair::only(2),
                Pair::only(2),
            ],
        },
        Widening {
            from: "type2",
            sources: &[
                Pair::only(0),
                Pair::new(0, 1),
                Pair::only(1),
                Pair::only(2),
                Pair::only(3),
                Pair::new(3, 4),
                Pair::only(4),
            ],
        },
    ],
    literals: &[literal(
        "type2",
        "With seven tracks, each side also has a middle one. Five tracks widen to seven with the \
         middle halfway.",
        "print type2(0, 1, 5, 6, 7, 8, 12) |> reduce",
    )],
    ..TYPE2
};

/// A grade that goes by one word everywhere but in its literal.
const fn named_grade(
    name: &'static str,
    word: &'static str,
    symbol: &'static str,
    threshold: Threshold,
) -> Grade {
    Grade {
        name,
        field: word,
        noun: word,
        symbol,
        option: word,
        column: word,
        threshold: Some(threshold),
    }
}

const NEUTROSOPHIC: Definition = Definition {
    id: "neutrosophic",
    adjective: "neutrosophic",
    grading: Some(Grading {
        given: &[
            named_grade("t", "truth", "T", Threshold::Alpha),
            named_grade("i", "indeterminacy", "I", Threshold::Beta),
            named_grade("f", "falsity", "F", Threshold::Gamma),
        ],
        power: Power::One,
        most: 3.0,
        remainder: None,
    }),
    literals: &[literal(
        "neutrosophic",
        "A point with independent grades of truth, indeterminacy and falsity, each from 0 to 1.",
        "print neutrosophic((2, 2), 0.9, 0.4, 0.3).falsity",
    )],
    ..CRISP
};

impl Grade {
    const fn saved_as(self, column: &'static str) -> Self {
        Self { column, ..self }
    }
}

const PYTHAGOREAN: Definition = Definition {
    id: "pythagorean",
    adjective: "Pythagorean",
    grading: Some(Grading {
        given: &[
            MEMBERSHIP.saved_as("mu_pythagorean"),
            NONMEMBERSHIP.saved_as("nu_pythagorean"),
        ],
        power: Power::Two,
        most: 1.0,
        remainder: Some(UNCERTAINTY),
    }),
    literals: &[literal(
        "pythagorean",
        "A point with grades of membership μ and non-membership ν, where μ² + ν² ≤ 1.",
        "print pythagorean((2, 2), 0.6, 0.64).pi",
    )],
    ..CRISP
};

const NEUTRALITY: Grade = Grade {
    name: "eta",
    field: "neutrality",
    noun: "neutrality",
    symbol: "η",
    option: "eta",
    column: "eta",
    threshold: None,
};

const PICTURE: Definition = Definition {
    id: "picture",
    adjective: "picture",
    grading: Some(Grading {
        given: &[
            MEMBERSHIP.saved_as("mu_picture"),
            NEUTRALITY.saved_as("eta_picture"),
            NONMEMBERSHIP.saved_as("nu_picture"),
        ],
        power: Power::One,
        most: 1.0,
        remainder: Some(UNCERTAINTY),
    }),
    literals: &[literal(
        "picture",
        "A point with grades of membership μ, neutrality η and non-membership ν, where \
         μ + η + ν ≤ 1. `.pi` is the rest, the degree of refusal.",
        "print picture((2, 2), 0.5, 0.1, 0.3).pi",
    )],
    ..CRISP
};

const SPHERICAL: Definition = Definition {
    id: "spherical",
    adjective: "spherical",
    grading: Some(Grading {
        given: &[
            MEMBERSHIP.saved_as("mu_spherical"),
            NEUTRALITY.saved_as("eta_spherical"),
            NONMEMBERSHIP.saved_as("nu_spherical"),
        ],
        power: Power::Two,
        most: 1.0,
        remainder: Some(UNCERTAINTY),
    }),
    literals: &[literal(
        "spherical",
        "A point with grades of membership μ, neutrality η and non-membership ν, where \
         μ² + η² + ν² ≤ 1. `.pi` is the degree of refusal.",
        "print spherical((2, 2), 0.5, 0.5, 0.5).pi",
    )],
    ..CRISP
};

const FERMATEAN: Definition = Definition {
    id: "fermatean",
    adjective: "Fermatean",
    grading: Some(Grading {
        given: &[
            MEMBERSHIP.saved_as("mu_fermatean"),
            NONMEMBERSHIP.saved_as("nu_fermatean"),
        ],
        power: Power::Three,
        most: 1.0,
        remainder: Some(UNCERTAINTY),
    }),
    literals: &[literal(
        "fermatean",
        "A point with grades of membership μ and non-membership ν, where μ³ + ν³ ≤ 1.",
        "print fermatean((2, 2), 0.9, 0.6).pi",
    )],
    ..CRISP
};
