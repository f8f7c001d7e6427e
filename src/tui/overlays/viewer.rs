//! Pictures, charts and diagrams, one or two side by side.

use image::{DynamicImage, ImageError, ImageReader, Limits};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::widgets::Paragraph;
use ratatui_image::picker::Picker;
use ratatui_image::protocol::Protocol;
use ratatui_image::{Image, Resize};

use crate::document::Graphic;
use crate::tui::styled::{popup_in, span, wrapped};
use crate::tui::theme::Theme;

const MOST_PIXELS_A_SIDE: u32 = 16_384;
const MOST_DECODED_BYTES: u64 = 256 << 20;

enum Content {
    /// With its encoding for the terminal, and the area that that was made for.
    Picture(DynamicImage, Option<(Rect, Protocol)>),
    Words(Vec<String>),
}

pub struct Viewer {
    picker: Picker,
    /// Each with its title.
    items: Vec<(String, Content)>,
}

fn decode(bytes: &[u8]) -> Result<DynamicImage, ImageError> {
    let (mut reader, mut limits) =
        (ImageReader::new(std::io::Cursor::new(bytes)).with_guessed_format()?, Limits::default());
    (limits.max_image_width, limits.max_image_height, limits.max_alloc) =
        (Some(MOST_PIXELS_A_SIDE), Some(MOST_PIXELS_A_SIDE), Some(MOST_DECODED_BYTES));
    reader.limits(limits);
    let mut pixels = reader.decode()?.into_rgba8();
    // What is transparent shows the paper.
    for image::Rgba([red, green, blue, alpha]) in pixels.pixels_mut() {
        let cover = u16::from(std::mem::replace(alpha, 255));
        [red, green, blue].into_iter().for_each(|own| *own = 255 - ((255 - u16::from(*own)) * cover / 255) as u8);
    }
    Ok(pixels.into())
}

impl Viewer {
    /// `picker` is called only if there is a picture to draw.
    pub fn new(graphics: Vec<(String, Graphic)>, picker: impl FnOnce() -> Picker) -> Viewer {
        let content = |graphic: Graphic| match graphic {
            Graphic::Words(lines) => Content::Words(lines),
            Graphic::Picture(bytes, format) => match decode(&bytes) {
                Ok(image) => Content::Picture(image, None),
                Err(ImageError::Unsupported(_)) => Content::Words(vec![format!(
                    "A picture in {format} format cannot be drawn here. It is kept as it is."
                )]),
                Err(ImageError::Limits(_)) => {
                    Content::Words(vec!["The picture is too large to draw here. It is kept as it is.".to_owned()])
                }
                Err(_) => Content::Words(vec!["The picture is damaged. It is kept as it is.".to_owned()]),
            },
        };
        let items: Vec<(String, Content)> =
            graphics.into_iter().map(|(title, graphic)| (title, content(graphic))).collect();
        let draws = items.iter().any(|(_, content)| matches!(content, Content::Picture(..)));
        Viewer { picker: if draws { picker() } else { Picker::halfblocks() }, items }
    }

    pub fn draw(&mut self, frame: &mut Frame<'_>, room: Rect, theme: &Theme) {
        let (shares, mut pictures) =
            (Layout::horizontal(self.items.iter().map(|_| Constraint::Fill(1))).split(room), Vec::new());
        for ((title, content), &share) in self.items.iter_mut().zip(shares.iter()) {
            let area = popup_in(
                frame,
                share,
                theme,
                title,
                usize::from(share.width).saturating_sub(4),
                usize::from(share.height).saturating_sub(2),
            );
            match content {
                Content::Words(lines) => frame.render_widget(
                    Paragraph::new(
                        lines
                            .iter()
                            .flat_map(|line| wrapped(vec![span(line, Style::new())], area.width.into()))
                            .collect::<Vec<_>>(),
                    ),
                    area,
                ),
                Content::Picture(image, encoded) => {
                    if encoded.as_ref().is_none_or(|(known, _)| *known != area) && !area.is_empty() {
                        *encoded = self
                            .picker
                            .new_protocol(
                                image.clone(),
                                area.as_size(),
                                Resize::Scale(Some(image::imageops::FilterType::Triangle)),
                            )
                            .ok()
                            .map(|protocol| (area, protocol));
                    }
                    pictures.extend(encoded.as_ref().filter(|(known, _)| *known == area));
                }
            }
        }
        // A picture's cells hold the terminal's own codes, made from pixels alone, so they come after the filter.
        theme.finish(frame.buffer_mut());
        pictures.into_iter().for_each(|(area, protocol)| frame.render_widget(Image::new(protocol), *area));
    }
}
