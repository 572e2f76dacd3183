"""书影 Shuying: a public library's reading and viewing service."""

__version__ = "0.1.0"
