"""An imported stress in the uncracked body: its checks, its peaks and what a result keeps of it."""
