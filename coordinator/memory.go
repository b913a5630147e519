package coordinator

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math"
	"net/http"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sync/semaphore"

	"github.com/kervan-vrp/kervan/internal/files/gzipped"
	pb "github.com/kervan-vrp/kervan/proto"
)

// How many bytes of memory a byte of an upload may come to while it is parsed.
const (
	// leastExpansion is the body, the reader's copy and as much again for the problem.
	leastExpansion = 3
	// textExpansion allows for a matrix of one-digit cells, and workbookExpansion for its packing.
	textExpansion, workbookExpansion = 5, 50
)

const (
	// leastToParse covers the buffers that any problem needs.
	leastToParse = 16 << 20
	// planBytesPerOrder is for a plan as it is stored, decoded and written again.
	planBytesPerOrder = 2 << 10
	// After a request that reserved collectAfter, its garbage is collected at once.
	collectAfter = 256 << 20
	// memoryWait is how long a request waits for memory before it is told to come again.
	memoryWait = time.Minute
	// assumedMemory stands in where the system does not tell.
	assumedMemory = 4 << 30
)

// memoryLimit is GOMEMLIMIT, or else the container's limit, or else the machine's memory.
func memoryLimit() int64 {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		return limit
	}
	limit, err := memlimit.ApplyFallback(memlimit.FromCgroup, memlimit.FromSystem)()
	if err != nil || limit > math.MaxInt64 {
		return assumedMemory
	}
	return int64(limit)
}

// memory shares the process's memory out. Bodies that are being received have an eighth, and problems
// that are being parsed or rendered three eighths. The other half is left to the jobs that run.
// A request takes from bodies before problems, never the other way round, so none waits in a circle.
type memory struct {
	limit            int64
	bodies, problems allowance
}

func newMemory(limit int64) memory {
	return memory{limit: limit, bodies: newAllowance(limit / 8), problems: newAllowance(limit / 8 * 3)}
}

type allowance struct {
	size int64
	free *semaphore.Weighted
}

func newAllowance(size int64) allowance { return allowance{size, semaphore.NewWeighted(size)} }

// reserve waits its turn. A request that wants more than there is has all of it, and so runs alone.
func (a allowance) reserve(ctx context.Context, wanted int64) (release func(), err error) {
	ctx, cancel := context.WithTimeout(ctx, memoryWait)
	defer cancel()
	if err := a.free.Acquire(ctx, min(wanted, a.size)); err != nil {
		return nil, refuse(http.StatusServiceUnavailable, "other large requests are using this coordinator's memory; try again later")
	}
	return func() {
		if wanted >= collectAfter {
			runtime.GC() // Or the next request's memory would come on top of this one's.
		}
		a.free.Release(min(wanted, a.size))
	}, nil
}

// reserveBody covers a request's body for as long as it is handled.
func (s *service) reserveBody(r *http.Request) (release func(), err error) {
	size := r.ContentLength
	if size == 0 || size > s.limits.BodyBytes {
		return func() {}, nil // There is nothing that will be read.
	}
	if size < 0 {
		size = s.limits.BodyBytes
	}
	return s.memory.bodies.reserve(r.Context(), size)
}

// reserveToParse covers the reading of a request's files.
func (s *service) reserveToParse(ctx context.Context, files ...[]byte) (release func(), err error) {
	return s.reserveBeside(ctx, 0, files...)
}

// reserveBeside is reserveToParse for a request that holds so many other bytes too.
func (s *service) reserveBeside(ctx context.Context, other int64, files ...[]byte) (release func(), err error) {
	wanted := leastToParse + other
	for _, file := range files {
		size, err := s.memoryToParse(file)
		if err != nil {
			return nil, err
		}
		wanted += size
	}
	return s.memory.problems.reserve(ctx, wanted)
}

// memoryToParse holds a gzipped file, once unpacked, to the limit on a body.
func (s *service) memoryToParse(file []byte) (int64, error) {
	size := int64(len(file))
	if bytes.HasPrefix(file, []byte("PK\x03\x04")) {
		return workbookExpansion * size, nil
	}
	if !gzipped.Is(file) {
		return textExpansion * size, nil
	}
	unpacked, err := gzipped.Size(file, s.limits.BodyBytes)
	if errors.Is(err, gzipped.ErrTooLarge) {
		return 0, &http.MaxBytesError{Limit: s.limits.BodyBytes}
	}
	// It may hold a workbook. Damage is left for the reader to name.
	return max(textExpansion*unpacked, workbookExpansion*size), nil
}

// reserveToLoad covers the decoding of a job's problem. The first release did not record its size.
func (s *service) reserveToLoad(ctx context.Context, job *pb.Job) (release func(), err error) {
	return s.memory.problems.reserve(ctx, s.bytesToLoad(job))
}

func (s *service) bytesToLoad(job *pb.Job) int64 {
	return leastToParse + cmp.Or(int64(job.ProblemBytes), s.limits.BodyBytes)
}
