//! Replaces a file in one step, so that a kill or a full disk leaves it wholly old or wholly new.
//!
//! The new text goes to a file in the same folder, which takes the old one's name when it is complete.
//! On Linux it has no name of its own until then, so that even a kill leaves nothing behind.

use std::fs::{File, Metadata};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub struct Replacement {
    path: PathBuf,
    old: Metadata,
    file: File,
    name: Option<TempPath>,
}

fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".treesift-").suffix(".tmp");
    builder
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// Fails unless the file is as it was when `old` was taken.
pub fn refuse_changed(path: &Path, old: &Metadata) -> io::Result<()> {
    let stamp = |it: &Metadata| (it.len(), it.modified().ok(), system::identity(it));
    if stamp(&path.metadata()?) == stamp(old) {
        Ok(())
    } else {
        Err(io::Error::other("it changed after it was read"))
    }
}

impl Replacement {
    /// `path` has no links in it, so that a link to it stays a link.
    pub fn new(path: &Path, old: &Metadata) -> io::Result<Self> {
        if old.permissions().readonly() || !system::may_write(path) {
            return Err(io::Error::other("it is read-only"));
        } else if system::links(old) > 1 {
            return Err(io::Error::other("it has other hard links, which would keep the old text"));
        }
        let (file, name) = match system::open_unnamed(folder_of(path)) {
            Some(file) => (file, None),
            None => {
                let (file, name) = temporary().tempfile_in(folder_of(path))?.into_parts();
                (file, Some(name))
            }
        };
        Ok(Self { path: path.into(), old: old.clone(), file, name })
    }

    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// What has been written.
    pub fn reader(&self) -> io::Result<&File> {
        (&self.file).rewind().map(|()| &self.file)
    }

    pub fn commit(self) -> io::Result<()> {
        system::copy_attributes(&self.path, &self.old, &self.file)?;
        // After the owner, since a change of that clears the set-user-ID bit.
        self.file.set_permissions(self.old.permissions())?;
        // Some file systems tell of a full disk only now.
        self.file.sync_data()?;
        let name = match self.name {
            Some(name) => name,
            None => temporary()
                .make_in(folder_of(&self.path), |name| system::link(&self.file, name))?
                .into_temp_path(),
        };
        refuse_changed(&self.path, &self.old)?;
        name.persist(&self.path).map_err(|error| error.error)
    }
}

#[cfg(unix)]
mod system {
    use std::os::unix::fs::{MetadataExt, fchown};

    use super::*;

    pub fn identity(metadata: &Metadata) -> (u64, i64, i64) {
        (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
    }

    pub fn links(metadata: &Metadata) -> u64 {
        metadata.nlink()
    }

    pub fn may_write(path: &Path) -> bool {
        rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_ok()
    }

    pub fn copy_attributes(path: &Path, old: &Metadata, file: &File) -> io::Result<()> {
        let new = file.metadata()?;
        if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
            fchown(file, Some(old.uid()), Some(old.gid()))
                .map_err(|error| io::Error::other(format!("its owner could not be kept: {error}")))?;
        }
        copy_extended_attributes(path, file);
        Ok(())
    }

    /// Access lists and labels, as far as we are allowed to set them.
    #[cfg(target_os = "linux")]
    fn copy_extended_attributes(path: &Path, file: &File) {
        use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};
        // A new file gets its folder's default list, which the old one may not have had.
        _ = fremovexattr(file, "system.posix_acl_access");
        let mut names = [0; 4096];
        let length = listxattr(path, &mut names[..]).unwrap_or(0);
        for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            let mut value = vec![0; 64 << 10];
            _ = getxattr(path, name, &mut value[..])
                .and_then(|length| fsetxattr(file, name, &value[..length], XattrFlags::empty()));
        }
    }

    #[cfg(not(target_os = "linux"))]
    fn copy_extended_attributes(_: &Path, _: &File) {}

    /// `None` where the system has no such files, or no way to give one a name.
    pub fn open_unnamed(folder: &Path) -> Option<File> {
        #[cfg(target_os = "linux")]
        if Path::new("/proc/self/fd").is_dir() {
            use rustix::fs::{Mode, OFlags, open};
            return open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::RUSR | Mode::WUSR)
                .ok()
                .map(File::from);
        }
        _ = folder;
        None
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        use std::os::fd::AsRawFd;

        use rustix::fs::{AtFlags, CWD, linkat};
        Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(unix))]
mod system {
    use super::*;

    pub fn identity(metadata: &Metadata) -> Option<std::time::SystemTime> {
        metadata.created().ok()
    }

    pub fn links(_: &Metadata) -> u64 {
        1
    }

    pub fn may_write(_: &Path) -> bool {
        true
    }

    pub fn copy_attributes(_: &Path, _: &Metadata, _: &File) -> io::Result<()> {
        Ok(())
    }

    pub fn open_unnamed(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
