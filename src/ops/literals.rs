//! The operations that make a value of each kind, from the table of kinds.

use crate::eval::Type;
use crate::eval::builtin::{Builtin, Parameter, Run, optional, required};
use crate::fuzzy::Spelling;
use crate::fuzzy::definition::{Argument, Grading};
use std::sync::LazyLock;

const GRADE: Type = Type::NUMBER.or(Type::NUMBERS);

pub static BUILTINS: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
    let of_word = |word: &str| builtin(&Spelling::of(word).collect::<Vec<Spelling>>());
    Spelling::words().into_iter().map(of_word).collect()
});

/// The built-in of the first of `spellings`, which leads on to the longer ones.
fn builtin(spellings: &[Spelling]) -> Builtin {
    let spelling = spellings[0];
    let longer = (spellings.len() > 1).then(|| &*Box::leak(Box::new(builtin(&spellings[1..]))));

    let track = |track: Argument| {
        required(
            track.name,
            Type::PAIR.or(Type::NUMBERS).or(Type::POINTS),
            track.meaning,
        )
    };
    let parameters = match spelling.kind.grading() {
        Some(grading) => point_and_grades(grading),
        None => spelling.tracks().into_iter().map(track).collect(),
    };

    Builtin {
        name: spelling.literal.word,
        summary: spelling.literal.summary,
        parameters: parameters.leak(),
        example: spelling.literal.example,
        run: Run::Literal { spelling, longer },
    }
}

fn point_and_grades(grading: &Grading) -> Vec<Parameter> {
    let mut parameters = vec![required(
        "point",
        Type::CRISP_POINT.or(Type::POINTS),
        "the position",
    )];
    for grade in grading.given {
        parameters.push(required(
            grade.name,
            GRADE,
            format!("the {}", grade.noun).leak(),
        ));
    }
    if let Some(grade) = &grading.remainder {
        let meaning = format!("the {}, checked to fill the sum within 0.01", grade.noun);
        parameters.push(optional(grade.name, GRADE, meaning.leak()));
    }
    parameters
}
