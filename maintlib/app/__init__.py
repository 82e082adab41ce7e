"""The browser page: a thin front on `deliver`, for one person on their own machine."""
