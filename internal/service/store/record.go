package store

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	pb "github.com/kervan-vrp/kervan/proto"
)

// The versions of a job. Each job has the lowest that holds it, so that during an upgrade an older
// coordinator takes the jobs that it understands and leaves the others.
const (
	// FirstJobVersion has the first release's rules, and each part whole, with the problem as JSON.
	FirstJobVersion = 1
	// SecondJobVersion adds the later rules, parts in chunks and matrices in binary.
	SecondJobVersion = 2
	// JobVersion, the newest, adds a map's roads, the keys that choose among them, and a problem's notes.
	JobVersion = 3
)

func decodeJob(id string, record []byte) (*pb.Job, error) {
	job := new(pb.Job)
	if err := proto.Unmarshal(record, job); err != nil {
		return nil, fmt.Errorf("job %s is %w: %w", id, ErrFormat, err)
	}
	if job.Version < FirstJobVersion || job.Version > JobVersion {
		return nil, fmt.Errorf("job %s is %w: version %d", id, ErrFormat, job.Version)
	}
	return job, nil
}
