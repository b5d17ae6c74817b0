package table

// Guard returns text as WriteCSV writes it, so that a spreadsheet does not run it as a formula.
func Guard(text string) string { return guard(text) }
