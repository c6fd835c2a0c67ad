"""This package reads the window aloud.

A scene gives a narration, the narrator picks what is new, and the speaker has it said.
"""
