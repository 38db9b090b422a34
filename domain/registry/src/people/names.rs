//! Names as they are searched.

/// Upper-case ASCII letters and digits alone, so that `de la Peña` is found as `DELAPENA`.
pub fn fold(text: &str) -> String {
    deunicode::deunicode(text).to_uppercase().chars().filter(char::is_ascii_alphanumeric).collect()
}

/// American Soundex, as the US National Archives describes it.
pub fn soundex(name: &str) -> String {
    let digit = |letter: char| {
        let groups = ["BFPV", "CGJKQSXZ", "DT", "L", "MN", "R"];
        groups.iter().zip('1'..).find(|(group, _)| group.contains(letter)).map(|(_, digit)| digit)
    };
    let folded = fold(name);
    let mut letters = folded.chars().filter(char::is_ascii_alphabetic);
    let Some(first) = letters.next() else { return String::new() };
    let (mut code, mut previous) = (first.to_string(), digit(first));
    // A vowel parts two like consonants; H and W do not.
    for sound in letters.filter(|letter| !"HW".contains(*letter)).map(digit) {
        if sound != previous {
            code.extend(sound);
        }
        previous = sound;
    }
    format!("{code:0<4.4}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn soundex_gives_the_national_archives_examples() {
        let examples = [
            ("Washington", "W252"),
            ("Lee", "L000"),
            ("Gutierrez", "G362"),
            ("Pfister", "P236"),
            ("Jackson", "J250"),
            ("Tymczak", "T522"),
            ("VanDeusen", "V532"),
            ("Ashcraft", "A261"),
        ];
        for (name, code) in examples {
            assert_eq!(soundex(name), code, "{name}");
        }
    }
}
