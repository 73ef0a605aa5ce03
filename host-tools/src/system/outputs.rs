//! Checks the files that a command will write, and replaces them without ever leaving half of one.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::files::is_dash;
use crate::error::{Error, Result};

/// Fails now if [`write_atomically`] would fail later. Changes nothing.
fn check_writable(path: &Path) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    match stage(path) {
        Ok(_) => Ok(()),
        Err(cause) => Err(Error::input(cannot_write(path, cause))),
    }
}

/// Refuses an output that cannot be written, or that would replace one of the run's inputs.
pub fn check_output(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if is_dash(output) {
        return Ok(());
    }
    let target = output.canonicalize().ok();
    if target.is_some()
        && inputs
            .iter()
            .any(|input| input.as_ref().canonicalize().ok() == target)
    {
        let output = output.display();
        return Err(Error::input(format!(
            "{output} is also an input; choose another output file"
        )));
    }
    check_writable(output)
}

/// [`check_output`] for the files that a command writes beside its results. No two may be one file.
pub fn check_side_outputs<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    let mut targets = HashSet::new();
    for output in outputs {
        if is_dash(output) {
            return Err(Error::input(
                "the results go to standard output, so name a file in place of -",
            ));
        }
        check_output(output, inputs)?;
        if !targets.insert(target_of(output)?) {
            let output = output.display();
            return Err(Error::input(format!("{output} is named for two outputs")));
        }
    }
    Ok(())
}

/// Replaces a file in one step: a crash leaves the old contents or the new. `-` is standard output.
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    if is_dash(path) {
        return Ok(io::stdout().write_all(contents.as_ref())?);
    }
    let write = || {
        if is_stream(path) {
            return fs::write(path, &contents);
        }
        let (mut staged, target) = stage(path)?;
        staged.write_all(contents.as_ref())?;
        staged.as_file().sync_all()?;
        staged.persist(target)?;
        Ok(())
    };
    write().map_err(|cause| Error::failed(cannot_write(path, cause)))
}

fn cannot_write(path: &Path, cause: io::Error) -> String {
    format!("cannot write {}: {cause}", path.display())
}

/// A device or a pipe is written to, not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// One spelling of a path, with its links followed, whether or not the file exists yet.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    Ok(resolved().unwrap_or(path))
}

/// An empty file beside the target, and the target.
fn stage(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = target_of(path)?;
    let existing = match fs::metadata(&target) {
        Ok(found) => Some(found),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    if target.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::other("it is a folder"));
    }
    if existing
        .as_ref()
        .is_some_and(|found| found.permissions().readonly())
    {
        return Err(io::Error::other("it is read-only"));
    }
    let folder = target.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
    // Made like any other new file, since `tempfile` alone would keep it private.
    let staged = tempfile::Builder::new()
        .prefix(".pacfec-")
        .make_in(folder, |name| File::create_new(name))?;
    if let Some(found) = existing {
        staged.as_file().set_permissions(found.permissions())?;
    }
    Ok((staged, target))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checking_and_writing_leave_no_other_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.rs");
        check_writable(&path).unwrap();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
        write_atomically(&path, "old").unwrap();
        write_atomically(&path, "new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn an_unwritable_path_is_refused_with_the_cause() {
        let folder = tempfile::tempdir().unwrap();
        let cause = |path: &Path| check_writable(path).unwrap_err().to_string();
        assert!(cause(folder.path()).contains("is a folder"));
        assert!(cause(&folder.path().join("new/")).contains("is a folder"));
        assert!(cause(&folder.path().join("no/table.rs")).contains("folder does not exist"));
    }

    #[cfg(unix)]
    #[test]
    fn a_link_and_the_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        write_atomically(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
}
