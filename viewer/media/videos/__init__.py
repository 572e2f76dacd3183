"""Probes video files, and converts them to what every browser plays."""

from viewer.media.videos.converting import convert as convert
from viewer.media.videos.losses import survey as survey
from viewer.media.videos.loudness import loudness_picture as loudness_picture
from viewer.media.videos.probing import Video, display_size, frame_at, open_video, probe_video
from viewer.media.videos.probing import first_frame as first_frame
from viewer.media.videos.text_tracks import text_tracks as text_tracks

__all__ = ["Video", "display_size", "frame_at", "open_video", "probe_video"]
