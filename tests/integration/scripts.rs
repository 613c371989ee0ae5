//! The scripts in `tests/scripts/` assert values known from papers and closed forms.

use crate::support::{Scratch, root};

macro_rules! scripts {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let script = std::fs::read(root().join(concat!("tests/scripts/", stringify!($name), ".fzs"))).unwrap();
            Scratch::new().file("test.fzs", script).run(&["test.fzs"]).succeeds();
        }
    )*};
}

scripts!(language, papers, geometry, surveys);
