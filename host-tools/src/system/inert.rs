//! Makes text from a file, such as a code's name, mean nothing to whatever reads our output.

/// One line with no control character, and none that reorders its neighbours.
pub fn line(text: &str) -> String {
    let is_active = |c: char| {
        c.is_control()
            || c == '\u{a0}'
            || matches!(
                c,
                '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
            )
            || matches!(
                c,
                '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}'
            )
    };
    text.replace(is_active, " ")
}

/// Text for a comment of either kind, in Rust or in C.
pub fn comment(text: &str) -> String {
    let mut safe = String::new();
    for c in line(text).trim().chars() {
        // `??/` is a backslash to a C compiler that reads trigraphs.
        if matches!(
            (safe.chars().next_back(), c),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            safe.push(' ');
        }
        safe.push(c);
    }
    // In C, a last backslash would draw the next line into the comment.
    if safe.ends_with('\\') {
        safe.push('.');
    }
    safe
}

/// One CSV field, which a spreadsheet will not run as a formula.
pub fn csv(text: &str) -> String {
    let mut field = String::new();
    // A spreadsheet that splits at semicolons starts a cell after each, quoted or not.
    for cell in line(text).split_inclusive(';') {
        let start = cell.trim_start_matches([' ', '"']);
        if start.starts_with(['=', '+', '-', '@']) {
            field.push('\'');
        }
        field.push_str(cell);
    }
    if field.contains([',', ';', '"']) {
        field = format!("\"{}\"", field.replace('"', "\"\""));
    }
    field
}

/// The start of a piece of input, in quotes, for a message.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 40;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("`{}...`", line(&text[..end])),
        None => format!("`{}`", line(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_cannot_end_or_continue() {
        assert_eq!(comment("a\nb */ c /*/ ??/"), "a b * / c / * / ? ?/");
        assert_eq!(comment("path\\ \n"), "path\\.");
        assert_eq!(comment("a\u{202e}b"), "a b");
    }

    #[test]
    fn a_csv_field_is_one_field_and_no_formula() {
        assert_eq!(csv("rm-128-64"), "rm-128-64");
        assert_eq!(csv("=1+1"), "'=1+1");
        assert_eq!(csv("a,\"b\";@c"), "\"a,\"\"b\"\";'@c\"");
    }
}
