"""What users give: their files and dates, and the rules that keep unmeant numbers out of a test."""
