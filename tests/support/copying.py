"""Copies of files and folders, named as sync programs and file managers name them."""

import shutil

COPY_NAMES = {
    "OneDrive": "{}-LAPTOP",
    "OneDrive again": "{}-DESKTOP-4F7Q2KD-2",
    "OneDrive on a Mac": "{}-Ann’s MacBook Air",
    "Dropbox": "{} (Ann Lee's conflicted copy 2026-03-02)",
    "Nextcloud": "{} (conflicted copy 2026-03-02 101500)",
    "ownCloud": "{}_conflict-20260302-101500",
    "Syncthing": "{}.sync-conflict-20260302-101500-ABCDEFG",
    "Finder": "{} copy 2",
    "iCloud": "{} 2",
    "Explorer": "{} - Copy (2)",
    "Explorer in German": "{} - Kopie",
    "a download": "{} (1)",
    "Google Drive": "Copy of {}",
}


def copy_as(path, pattern="{}-LAPTOP"):
    """Copy a file or a folder beside itself, and return the copy."""
    copy = path.with_name(pattern.format(path.stem) + path.suffix)
    (shutil.copytree if path.is_dir() else shutil.copy)(path, copy)
    return copy
