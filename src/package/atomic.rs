//! Replacing a file so that it is always either the old one or the new one, whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Writes a temporary file beside `path`, syncs it, and renames it over `path`.
///
/// A symbolic link is followed, and the old file's permissions are kept.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> io::Result<()> {
    let path = follow_links(path)?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let old = fs::metadata(&path).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        // A rename asks only for the folder's permission, so the file's own is tried first.
        Some(_) => drop(File::options().write(true).open(&path)?),
        None => {}
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(".docxrev-").suffix(".tmp");
    #[cfg(unix)]
    if old.is_none() {
        // The umask then gives a new file its usual mode.
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    // The library's own message would name the temporary file, which means nothing to the user.
    let temporary = builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
    let mut out = BufWriter::with_capacity(1 << 16, temporary.as_file());
    write(&mut out).and_then(|()| out.flush())?;
    drop(out);
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, and only members may give it to a group; for others the save goes on.
            let _ = fchown(temporary.as_file(), Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(temporary.as_file(), None, Some(old.gid())));
        }
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file().sync_all()?;
    temporary.persist(&path).map_err(|failure| failure.error)?;
    // The new file is in place. Not every file system can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
