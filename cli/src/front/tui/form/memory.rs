//! The fields that are remembered from one run to the next.

use super::{Form, Mode};
use crate::commands::play::PlayCommand;
use crate::front::tui::remembered::Remembered;

impl Form {
    /// A form with the player's name and last table.
    pub(crate) fn with_remembered(remembered: &Remembered) -> Self {
        let mut form = Self::new(Mode::Practice);
        for field in form.fields.iter_mut().filter(|field| field.is_of_table()) {
            let Some(value) = remembered.get(field.name) else { continue };
            if field.choices.is_empty() || field.choices.contains(&value) {
                field.value.set(value);
                field.is_chosen = true;
            }
        }
        // The terms depend on each other, so one that is wrong spoils them all.
        if form.parse().is_err() {
            form = Self::new(Mode::Practice);
        }
        form.follow_blinds();
        if let Some((field, name)) = form.field_mut("name").zip(remembered.name()) {
            field.value.set(&name.to_string());
        }
        form
    }

    /// What to remember of the table, if `command`, which this form gave, sets one.
    pub(crate) fn table(&self, command: &PlayCommand) -> Vec<(&'static str, Option<String>)> {
        let sets_table = matches!(command, PlayCommand::Practice(_) | PlayCommand::Host(_));
        let fields = self.fields.iter().filter(|field| sets_table && field.is_of_table());
        let value = |field: &super::Field| {
            let text = field.value.text().trim();
            (!text.is_empty() && !field.follows_blinds()).then(|| text.to_owned())
        };
        fields.map(|field| (field.name, value(field))).collect()
    }
}
