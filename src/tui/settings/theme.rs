//! Styles by role, read from TOML.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use serde::{Deserialize, Deserializer, de};

use crate::syntax::Source;
use crate::text::printable;
use crate::view::{Role, Text};

const BUILT_IN: [(&str, &str); 4] = [
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("basic", include_str!("../../../themes/basic.toml")),
    ("mono", include_str!("../../../themes/mono.toml")),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Theme(BTreeMap<Role, Style>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    base: Option<toml::Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<Role, StyleEntry>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct StyleEntry {
    #[serde(deserialize_with = "colour")]
    fg: Option<Color>,
    #[serde(deserialize_with = "colour")]
    bg: Option<Color>,
    bold: bool,
    dim: bool,
    italic: bool,
    underline: bool,
    reverse: bool,
}

fn colour<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Color>, D::Error> {
    let name = String::deserialize(deserializer)?;
    let unknown = |_| {
        de::Error::custom(format!(
            "{name:?} is not a colour such as \"red\", \"208\" or \"#ff8700\""
        ))
    };
    name.parse().map(Some).map_err(unknown)
}

impl From<StyleEntry> for Style {
    fn from(entry: StyleEntry) -> Self {
        let modifiers = [
            (entry.bold, Modifier::BOLD),
            (entry.dim, Modifier::DIM),
            (entry.italic, Modifier::ITALIC),
            (entry.underline, Modifier::UNDERLINED),
            (entry.reverse, Modifier::REVERSED),
        ];
        let add_modifier =
            modifiers.into_iter().filter(|(on, _)| *on).map(|(_, bit)| bit).collect();
        Self { fg: entry.fg, bg: entry.bg, add_modifier, ..Self::new() }
    }
}

impl Theme {
    /// A built-in theme, or else the file of that name.
    pub fn load(name: &str) -> Result<Self> {
        if let Some(theme) = Self::built_in(name) {
            return theme;
        }
        if !Path::new(name).exists() {
            bail!(
                "there is no theme {name:?}: choose dark, light, basic or mono, or name a theme file"
            );
        }
        Self::read(&Source::open(Path::new(name))?)
    }

    pub fn read(source: &Source) -> Result<Self> {
        let file: ThemeFile = source.parse_toml()?;
        let (base, place) =
            file.base.as_ref().map_or(("dark", 0..0), |base| (base.get_ref(), base.span()));
        let unknown = || source.fault(place, "the base must be dark, light, basic or mono");
        Ok(Self::built_in(base).ok_or_else(unknown)??.overridden(file))
    }

    fn built_in(name: &str) -> Option<Result<Self>> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Some(toml::from_str(text).map(|file| Self::default().overridden(file)).map_err(Into::into))
    }

    fn overridden(mut self, file: ThemeFile) -> Self {
        self.0.extend(file.styles.into_iter().map(|(role, entry)| (role, entry.into())));
        self
    }

    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|(known, _)| *known == name)
    }

    pub fn recoloured(mut self, recolour: impl Fn(Color) -> Color) -> Self {
        for style in self.0.values_mut() {
            (style.fg, style.bg) = (style.fg.map(&recolour), style.bg.map(&recolour));
        }
        self
    }

    pub fn style(&self, role: Role) -> Style {
        self.0.get(&role).copied().unwrap_or_default()
    }

    pub fn line(&self, text: &Text) -> Line<'static> {
        let spans = text.0.iter().map(|piece| {
            let overlay = piece.overlay.map(|role| self.style(role)).unwrap_or_default();
            Span::styled(printable(&piece.text), self.style(piece.role).patch(overlay))
        });
        spans.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Theme> {
        Theme::read(&Source::new("my.toml", text))
    }

    #[test]
    fn built_in_themes_style_the_same_roles_and_mono_has_no_colour() {
        let [dark, light, basic, mono] = BUILT_IN.map(|(name, _)| Theme::load(name).unwrap());
        assert!([light, basic, mono.clone()].iter().all(|theme| dark.0.keys().eq(theme.0.keys())));
        assert_eq!(dark.0.len(), Role::MetaOther as usize + 1);
        assert!(mono.0.values().all(|style| style.fg.is_none() && style.bg.is_none()));
    }

    #[test]
    fn a_theme_overrides_only_what_it_names() {
        let theme = read("base = 'light'\n[styles]\nfocus = { bg = '#102030' }").unwrap();
        assert_eq!(theme.style(Role::Focus), Style::new().bg(Color::Rgb(0x10, 0x20, 0x30)));
        assert_eq!(theme.style(Role::Beta), Theme::load("light").unwrap().style(Role::Beta));
    }

    #[test]
    fn mistakes_are_named_with_their_line() {
        for (text, cause) in
            [("focus = { fg = 'pinkish' }", "not a colour"), ("fucos = {}", "fucos")]
        {
            let message = read(&format!("[styles]\n{text}")).unwrap_err().to_string();
            assert!(message.starts_with("my.toml:2:") && message.contains(cause), "{message}");
        }
    }
}
