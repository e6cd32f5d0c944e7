//! The docs against the source.

use std::fs;
use std::path::Path;

fn sources(folder: &Path) -> String {
    let read = |entry: std::io::Result<fs::DirEntry>| match entry.unwrap().path() {
        path if path.is_dir() => sources(&path),
        path if path.extension().is_some_and(|extension| extension == "rs") => {
            fs::read_to_string(path).unwrap()
        }
        _ => String::new(),
    };
    fs::read_dir(folder).unwrap().map(read).collect()
}

#[test]
fn every_test_that_the_security_page_names_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let code = ["cli", "link", "mix", "mpc", "poker", "table", "table-core", "tests"]
        .map(|folder| sources(&root.join(folder)))
        .concat();
    let page = fs::read_to_string(root.join("SECURITY.md")).unwrap();
    let rows = page.split_once("## Cheats").unwrap().1.lines().filter(|line| line.starts_with('|'));
    let names: Vec<_> = rows
        .flat_map(|row| row.rsplit('|').nth(1).unwrap().split('`').skip(1).step_by(2))
        .collect();
    assert!(names.len() > 30);
    for name in names {
        assert!(code.contains(&format!("fn {name}(")), "{name}");
    }
}
