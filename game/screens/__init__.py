"""Each module here shows one screen. Screens draw and take input, and leave decisions to the layers below."""
