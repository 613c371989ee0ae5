//! Symbols, and how TeX spells them.

/// Each symbol with its command in mathematics. The first spelling of a symbol is the one
/// that is written, and every one needs no package.
const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ε epsilon ϵ epsilon ζ zeta η eta \
    θ theta ϑ vartheta ι iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho \
    σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega \
    Γ Gamma Δ Delta ∆ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega \
    ≤ le ≤ leq ≥ ge ≥ geq ≈ approx ≠ ne ≠ neq ≡ equiv ∼ sim ≃ simeq ≅ cong ∝ propto ≪ ll ≫ gg \
    ± pm ∓ mp × times ÷ div ⋅ cdot ∙ bullet ∘ circ ∗ ast ⋆ star ⊕ oplus ⊗ otimes √ surd \
    ∈ in ∉ notin ∋ ni ⊂ subset ⊃ supset ⊆ subseteq ⊇ supseteq ∪ cup ∩ cap ∖ setminus ∅ emptyset \
    ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists ∞ infty ∂ partial ∇ nabla ∑ sum ∏ prod ∫ int ℓ ell \
    ℏ hbar ∠ angle ⊥ perp ∥ parallel ∣ mid ⟨ langle ⟩ rangle ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil \
    → to → rightarrow ← leftarrow ↔ leftrightarrow ↑ uparrow ↓ downarrow ⇒ Rightarrow \
    ⇐ Leftarrow ⇔ Leftrightarrow ↦ mapsto … ldots … dots ⋯ cdots ′ prime";

/// Greek letters that TeX writes as the Latin ones after them.
const LOOK_LATIN: &str = "ΑAΒBΕEΖZΗHΙIΚKΜMΝNΟOΡPΤTΧXοo−-";

const PLAIN: &str = "0123456789+−=()aehijklmnoprstuvx";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵉʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛˣ";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Script {
    Sub,
    Super,
}

impl Script {
    fn letters(self) -> &'static str {
        match self {
            Self::Sub => LOWERED,
            Self::Super => RAISED,
        }
    }

    pub fn mark(self) -> char {
        match self {
            Self::Sub => '_',
            Self::Super => '^',
        }
    }

    /// The small form of a letter, if Unicode has one.
    pub fn small(self, letter: char) -> Option<char> {
        self.letters()
            .chars()
            .nth(PLAIN.chars().position(|plain| plain == letter)?)
    }

    /// The script and the plain form of a small letter.
    pub fn of(letter: char) -> Option<(Self, char)> {
        [Self::Sub, Self::Super].into_iter().find_map(|script| {
            let index = script.letters().chars().position(|small| small == letter)?;
            Some((script, PLAIN.chars().nth(index)?))
        })
    }
}

fn symbols() -> impl Iterator<Item = (char, &'static str)> {
    let mut words = SYMBOLS.split_whitespace();
    std::iter::from_fn(move || Some((words.next()?.chars().next()?, words.next()?)))
}

/// The symbol that a command names, without its backslash.
pub fn symbol(command: &str) -> Option<char> {
    symbols().find_map(|(symbol, name)| (name == command).then_some(symbol))
}

/// How a symbol is written in mathematics.
pub fn spelling(symbol: char) -> Option<String> {
    if let Some((_, name)) = symbols().find(|(own, _)| *own == symbol) {
        return Some(format!("\\{name}"));
    }

    let mut from_symbol = LOOK_LATIN.chars().skip_while(|&letter| letter != symbol);
    from_symbol
        .nth(1)
        .filter(|_| !symbol.is_ascii())
        .map(String::from)
}
