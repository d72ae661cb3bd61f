"""Builds and packs rimeid for each platform. docs/platforms.md tells how to use it."""
