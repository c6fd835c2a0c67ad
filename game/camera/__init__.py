"""Moving pictures: video files, webcams, and the hand and blinks that are found in them. No picture is ever stored."""
