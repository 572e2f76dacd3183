"""Pictures and video: probing, rendering, converting and the cache."""
