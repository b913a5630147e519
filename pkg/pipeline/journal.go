package pipeline

import (
	"fmt"
	"slices"
	"time"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	maxSamples = 200
	// maxFailureNotes bounds the failed tasks that are named; the rest are counted.
	maxFailureNotes = 5
)

// journal is what a plan tells of its run.
type journal struct {
	// The last of stages is the one under way.
	stages         []models.Stage
	history        []models.Sample
	notes          []string
	missed, failed int
}

// note adds a sentence to the plan's notes, unless it is there already.
func (j *journal) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(j.notes, note) {
		j.notes = append(j.notes, note)
	}
}

// stage returns the record of the stage under way.
func (j *journal) stage() *models.Stage { return &j.stages[len(j.stages)-1] }

// begin starts a stage's record.
func (j *journal) begin(name string) { j.stages = append(j.stages, models.Stage{Name: name}) }

// record brings the stage under way and the history up to date.
func (j *journal) record(elapsed time.Duration, cost float64) {
	s := j.stage()
	s.Cost, s.Seconds = cost, elapsed.Seconds()
	for _, earlier := range j.stages[:len(j.stages)-1] {
		s.Seconds -= earlier.Seconds
	}
	sample := models.Sample{Seconds: elapsed.Seconds(), Cost: cost, Stage: s.Name}
	if n := len(j.history); n >= 2 && j.history[n-2].Cost == cost && j.history[n-2].Stage == s.Name && j.history[n-1].Cost == cost {
		// A level stretch needs only its two ends.
		j.history = j.history[:n-1]
	}
	if j.history = append(j.history, sample); len(j.history) > maxSamples {
		j.thin()
	}
}

// thin drops the sample that leaves the smallest gap in time, but never a stage's last.
func (j *journal) thin() {
	h := j.history
	gap := func(i int) float64 { return h[i+1].Seconds - h[i-1].Seconds }
	drop := 0
	for i := 1; i < len(h)-1; i++ {
		if h[i].Stage == h[i+1].Stage && (drop == 0 || gap(i) < gap(drop)) {
			drop = i
		}
	}
	j.history = slices.Delete(h, drop, drop+1)
}

// recordRound counts a round's tasks, and those that failed or missed its deadline.
func (j *journal) recordRound(number int, tasks []task, failures []error) {
	j.stage().Tasks += len(tasks)
	for i, err := range failures {
		if err == nil {
			if slices.ContainsFunc(tasks[i].pieces, func(p *piece) bool { return p.answer.missed }) {
				j.missed++
			}
		} else if j.failed++; j.failed <= maxFailureNotes {
			j.note("Task %d of round %d (%s) was given up, and its orders kept their earlier routes: %v.", i, number, j.stage().Name, err)
		}
	}
}

// allNotes returns the notes with the counts of tasks that came to nothing.
func (j *journal) allNotes() []string {
	notes := slices.Clone(j.notes)
	if j.failed > maxFailureNotes {
		notes = append(notes, fmt.Sprintf("In all, %d tasks were given up.", j.failed))
	}
	if j.missed > 0 {
		notes = append(notes, fmt.Sprintf("Tasks that missed their round's deadline, and kept their earlier routes: %d.", j.missed))
	}
	return notes
}
