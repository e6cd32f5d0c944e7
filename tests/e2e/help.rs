//! The help and the error messages, word for word. `TRYCMD=overwrite` accepts a change.

use crate::process::run;

#[test]
fn the_help_and_the_errors_are_as_pinned() {
    let home = tempfile::tempdir().unwrap();
    let home = home.path().to_str().unwrap().to_owned();
    trycmd::TestCases::new()
        .register_bin("nodealer", std::path::Path::new(env!("CARGO_BIN_EXE_nodealer")))
        .env("NODEALER_HOME", &home)
        .env("NODEALER_RELAYS", "")
        .env("COLUMNS", "100")
        .insert_var("[HOME]", home)
        .unwrap()
        .case("tests/cmd/*.trycmd");
}

/// The commands that `nodealer PARENT --help` lists.
fn commands(parent: &str) -> Vec<String> {
    let help = run(&format!("{parent} --help"), "").ok().lines;
    let listed = help
        .iter()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names
        .filter(|&name| name != "help")
        .map(|name| format!("{parent} {name}").trim().to_owned())
        .collect()
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let (man, bash) = (run("man --out man", "").ok(), run("completions bash", "").ok().text());
    let all = [commands(""), commands("circuit")].concat();
    assert!(all.len() > 15);
    for command in all {
        let help = run(&format!("{command} --help"), "").ok().text();
        assert!(
            help.split_once("Example").unwrap().1.contains(&format!("nodealer {command}")),
            "{command}"
        );
        assert!(
            man.path(&format!("man/nodealer-{}.1", command.replace(' ', "-"))).exists(),
            "{command}"
        );
        assert!(bash.contains(command.rsplit(' ').next().unwrap()), "{command}");
    }
}
