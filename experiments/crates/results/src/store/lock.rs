//! Keeps two processes from writing one folder, even from different nodes of a cluster.
//!
//! `flock` is local to a node on GPFS and on Lustre with `localflock`. Creating a file that must not exist
//! yet works on every shared file system. Such a file outlives a killed holder, so the holder keeps renewing
//! its date, and one that is no longer renewed is taken over.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::excerpt;
use schedlab_base::os;

const LOCK: &str = "lock";
const HOLDER: &str = "holder";
const BETWEEN_RENEWALS: Duration = Duration::from_secs(1);
const LEASE: Duration = Duration::from_secs(30);
/// A date that looks long past may come from a slow clock, so even that file is watched for so long.
const SHORTEST_WATCH: Duration = Duration::from_secs(5);

pub struct Lock {
    on_this_node: File,
    holder_path: PathBuf,
    /// The host, the process id and the moment, which the holder's file contains.
    signature: String,
    /// Its date is renewed for as long as this lives.
    _holder: Arc<File>,
}

#[derive(PartialEq)]
struct Holder {
    signature: String,
    renewed: SystemTime,
}

impl Lock {
    /// Takes `folder`, whose own files are in `state`.
    pub fn take(folder: &Path, state: &Path) -> Result<Self> {
        let shown = folder.display();
        let unusable = |cause: io::Error| {
            Error::input(format!(
                "cannot write to the folder {shown}: {cause}; choose another with --out"
            ))
        };
        let in_use = |place: &str| {
            Error::failure(format!(
                "{shown} is in use by another schedlab process{place}; wait for it to end"
            ))
        };
        fs::create_dir_all(state).map_err(unusable)?;
        let on_this_node = File::create(state.join(LOCK)).map_err(unusable)?;
        // Some file systems have no such locks, and the holder's file then serves alone.
        if let Err(TryLockError::WouldBlock) = on_this_node.try_lock() {
            return Err(in_use(""));
        }
        let holder_path = state.join(HOLDER);
        let file = loop {
            match File::create_new(&holder_path) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                created => break Arc::new(created.map_err(unusable)?),
            }
            if let Some(holder) = living_holder(&holder_path).map_err(unusable)? {
                return Err(in_use(&format!(" on {}", excerpt(holder.host()))));
            }
            schedlab_base::files::remove(&holder_path)?;
        };
        let moment = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let process = std::process::id();
        let signature = format!("{}\n{process}\n{}\n", os::host_name(), moment.as_nanos());
        let signed = (&*file).write_all(signature.as_bytes());
        if let Err(cause) = signed.and_then(|()| keep_renewing(&file)) {
            schedlab_base::files::remove(&holder_path)?;
            return Err(Error::on_file("write", &holder_path)(cause));
        }
        Ok(Self {
            on_this_node,
            holder_path,
            signature,
            _holder: file,
        })
    }

    /// Fails if another process has taken the folder over, as it may while this one is suspended.
    pub fn check(&self) -> Result<()> {
        match Holder::read(&self.holder_path) {
            Ok(holder)
                if holder
                    .as_ref()
                    .is_none_or(|it| it.signature != self.signature) =>
            {
                Err(Error::failure(format!(
                    "the lock {} was removed or taken over by another process; run the study again",
                    self.holder_path.display()
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn release(&self) {
        if fs::read_to_string(&self.holder_path).is_ok_and(|text| text == self.signature) {
            let _ = fs::remove_file(&self.holder_path);
        }
        let _ = self.on_this_node.unlock();
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.release();
    }
}

impl Holder {
    /// Opens the file, since a network file system may otherwise answer from its cache.
    fn read(path: &Path) -> io::Result<Option<Self>> {
        let mut file = match File::open(path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Some(Self {
            signature: String::from_utf8_lossy(&bytes).into_owned(),
            renewed: file.metadata()?.modified()?,
        }))
    }

    fn host(&self) -> &str {
        self.signature.lines().next().unwrap_or("an unknown host")
    }

    fn has_ended(&self) -> bool {
        let process = self.signature.lines().nth(1).and_then(|id| id.parse().ok());
        self.host() == os::host_name() && process.is_some_and(os::has_ended)
    }

    /// What is left of its lease, as far as two machines' clocks can be compared.
    fn time_to_watch(&self) -> Duration {
        let age = self.renewed.elapsed().unwrap_or_default();
        LEASE.saturating_sub(age).max(SHORTEST_WATCH)
    }
}

/// Watches the holder's file until it is renewed, or until its lease has run out.
fn living_holder(path: &Path) -> io::Result<Option<Holder>> {
    let Some(first) = Holder::read(path)? else {
        return Ok(None);
    };
    let started = Instant::now();
    let mut has_told = false;
    let patience = first.time_to_watch();
    while !first.has_ended() && started.elapsed() < patience {
        if started.elapsed() > 2 * BETWEEN_RENEWALS && !std::mem::replace(&mut has_told, true) {
            note!(
                "waiting up to {} s to see whether the last process here, on {}, still runs",
                patience.as_secs(),
                excerpt(first.host())
            );
        }
        std::thread::sleep(BETWEEN_RENEWALS / 4);
        let now = Holder::read(path)?;
        if now.as_ref() != Some(&first) {
            return Ok(now);
        }
    }
    Ok(Holder::read(path)?.filter(|now| *now != first))
}

fn keep_renewing(file: &Arc<File>) -> io::Result<()> {
    let file = Arc::downgrade(file);
    let renew = |file: Arc<File>| file.set_modified(SystemTime::now());
    std::thread::Builder::new().spawn(move || {
        while file.upgrade().map(renew).is_some() {
            std::thread::sleep(BETWEEN_RENEWALS);
        }
    })?;
    Ok(())
}
