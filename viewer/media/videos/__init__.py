"""Probes video files, and converts them to what every browser plays."""

from viewer.media.videos.converting import convert as convert
from viewer.media.videos.losses import survey as survey
from viewer.media.videos.probing import Video, display_size, frame_at, open_video, probe_video
from viewer.media.videos.probing import first_frame as first_frame

__all__ = ["Video", "display_size", "frame_at", "open_video", "probe_video"]
