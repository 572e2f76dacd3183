"""Each benchmark prints ratios to a baseline measured in the same run. See docs/performance.md."""
