"""This package holds the five kinds of flying leg. They share one plane, one set of rules and one bot.

A kind differs only in its course, which decides where the rings hang and which of them is the right one.
"""
