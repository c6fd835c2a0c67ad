"""This package reads video files and webcams, and finds a hand and blinks in them. No picture is ever stored."""
