package emulation

// Check returns the error that Run would find in the configuration, without running it.
func (c Config) Check() error {
	c.Note = nil
	if _, err := newPlan(c); err != nil {
		return inputError{err}
	}
	return nil
}
