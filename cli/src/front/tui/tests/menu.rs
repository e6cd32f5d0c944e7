//! The forms' terms, and what is remembered of them.

use std::fs;
use std::path::Path;

use super::*;
use crate::front::tui::remembered::Remembered;

impl Rig {
    fn remembering(file: &Path, words: &[&str]) -> Self {
        let command = (!words.is_empty()).then(|| PlayCommand::parse(words).unwrap());
        Self {
            app: App::with_remembered(command, &Remembered::load(file.to_owned())),
            ..Self::menu()
        }
    }

    fn fill(&mut self, name: &str, keys: &str) {
        let place = self.app.form.fields().position(|field| field.name == name);
        self.app.form.focus = place.unwrap();
        self.press(keys);
    }

    fn value(&self, name: &str) -> &str {
        self.app.form.fields().find(|field| field.name == name).unwrap().value.text()
    }

    /// Does what the loop does with a launch.
    fn launch_and_keep(&mut self, file: &Path) -> PlayCommand {
        let command = self.launched().unwrap();
        Remembered::load(file.to_owned()).keep(self.app.choices(&command));
        command
    }
}

#[test]
fn the_stack_follows_the_blinds_until_it_is_typed() {
    let mut rig = Rig::menu();
    rig.press("h");
    rig.fill("blinds", "0.25/0.50");
    assert_eq!(rig.value("stack"), "50");
    rig.fill("stack", "20");
    rig.fill("blinds", "0\n");
    assert_eq!(rig.launched().unwrap().stack_as_written().unwrap(), "20");
}

#[test]
fn a_refusal_points_at_its_field_and_fits_the_longest_form() {
    for (name, keys, why) in [
        ("clock", "soon", "Give a number of seconds"),
        ("blinds-up", "x", "such as 10m"),
        ("buy-in", "5", "such as 100-400"),
        ("ante", "0.5", "1.00/2.00"),
    ] {
        let mut rig = Rig::menu();
        rig.press("h");
        rig.fill("cash", " ");
        rig.fill(name, keys);
        rig.fill("name", "\n");
        assert_eq!(rig.app.form.fields().nth(rig.app.form.focus).unwrap().name, name);
        rig.shows(why);
    }
}

#[test]
fn the_name_and_the_table_come_back_and_the_network_does_not() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("new/remembered");
    let mut rig = Rig::remembering(&file, &[]);
    rig.press("h");
    let typed = [("blinds", "0.25/0.50"), ("seats", "4"), ("blinds-up", "10m"), ("name", "Zoë")];
    typed.iter().for_each(|(name, keys)| rig.fill(name, keys));
    rig.fill("cash", " ");
    rig.fill("map-port", " \n");
    rig.launch_and_keep(&file);

    let mut rig = Rig::remembering(&file, &[]);
    rig.press("h");
    for (name, value) in typed.into_iter().chain([("cash", "yes"), ("map-port", "no")]) {
        assert_eq!(rig.value(name), value);
    }
    rig.fill("blinds", "0.5/1");
    assert_eq!(rig.value("stack"), "100");
}

#[test]
fn a_command_takes_the_name_and_leaves_the_table() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("remembered");
    fs::write(&file, "nodealer remembered 1\nante=1\nname=Ada\n").unwrap();
    for (words, name) in [(&["host"][..], "Ada"), (&["practice", "--name", "Bo"], "Bo")] {
        let command = Rig::remembering(&file, words).launch_and_keep(&file);
        assert_eq!(command.name().unwrap().to_string(), name);
    }
    assert_eq!(fs::read_to_string(file).unwrap(), "nodealer remembered 1\nante=1\nname=Bo\n");
}

#[test]
fn a_table_that_makes_no_sense_is_forgotten_and_the_name_is_not() {
    let home = tempfile::tempdir().unwrap();
    let file = home.path().join("remembered");
    fs::write(&file, "nodealer remembered 1\nblinds=9/\ngame=snap\nname=A\u{1b}da\n").unwrap();
    let mut rig = Rig::remembering(&file, &[]);
    rig.press("p");
    assert_eq!(["game", "blinds", "name"].map(|name| rig.value(name)), ["draw", "1/2", "Ada"]);
}
