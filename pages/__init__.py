"""The app's pages, one folder for each section, and the widgets that they share."""
