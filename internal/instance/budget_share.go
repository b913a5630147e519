package instance

import "time"

// Share returns a part, from 0 to 1, of the work and of the time that is left.
func (b Budget) Share(part float64) Budget {
	if b.Work > 0 {
		b.Work = max(1, int64(float64(b.Work)*part))
	}
	if !b.Deadline.IsZero() {
		b.Deadline = time.Now().Add(time.Duration(float64(time.Until(b.Deadline)) * part))
	}
	return b
}
