package store

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/kervan-vrp/kervan/internal/dev/servertest"
)

// noise does not compress.
func noise(size int, seed byte) []byte {
	value := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(value)
	return value
}

// strict is a Redis that refuses any argument over 1 MiB, the least that it can be set to.
func strict(t *testing.T) (*Redis, *redis.Client) {
	server := servertest.StartRedis(t, "--proto-max-bulk-len", "1mb")
	return open(t, server), server.Client()
}

func expectPart(t *testing.T, s Store, name Part, want []byte) {
	t.Helper()
	if value := part(t, s, "a", name).ok(t); !bytes.Equal(value, want) {
		t.Fatalf("the %s of %d bytes came back otherwise, with %d", name, len(want), len(value))
	}
}

func keysOf(t *testing.T, raw *redis.Client, pattern string) answer[int] {
	keys, err := raw.Keys(t.Context(), pattern).Result()
	return got(len(keys), err)
}

func TestAPartOfAnySizeComesBackAndSetsTheLowestVersion(t *testing.T) {
	s, raw := strict(t)
	ctx := t.Context()
	create(t, s, "a")
	lease, job := got(s.Acquire(ctx, "a", "one", forever)).ok(t), record("a", "running")
	version := uint32(FirstJobVersion)
	for i, size := range []int{0, 1, chunkSize, chunkSize + 1, 5*chunkSize + 7, 2 * chunkSize, 9} {
		value := noise(size, byte(i))
		must(t, s.Save(ctx, lease, job, Parts{Plan: Bytes(value), Checkpoint: Bytes(value[size/2:])}))
		expectPart(t, s, Plan, value)
		expectPart(t, s, Checkpoint, value[size/2:])
		if size > chunkSize {
			version = SecondJobVersion
		}
		got(got(s.Job(ctx, "a")).ok(t).Version, nil).is(t, version)
	}
	keysOf(t, raw, "kervan:chunks:*").is(t, 0)
}

func TestChunksLastAsLongAsTheirJob(t *testing.T) {
	s, raw := strict(t)
	ctx, large := t.Context(), Bytes(noise(3*chunkSize, 1))
	ttl := func() time.Duration { return got(raw.PTTL(ctx, s.chunksKey("a", Problem)).Result()).ok(t) }
	must(t, s.Create(ctx, record("a", "queued"), Parts{Problem: large}, 1))
	if ttl() >= 0 {
		t.Errorf("a queued job's problem expires in %v", ttl())
	}
	refused(t, s.Create(ctx, record("a", "queued"), Parts{Problem: large}, 1), ErrExists)
	lease := got(s.Acquire(ctx, "a", "one", forever)).ok(t)
	refused(t, s.Save(ctx, Lease{"a", lease.Fence, "stale"}, record("a", "stale"), Parts{Plan: large}), ErrFenced)
	must(t, s.Save(ctx, lease, record("a", "running"), Parts{Checkpoint: large}))
	must(t, s.Finish(ctx, lease, record("a", "done"), Parts{Plan: large}, forever))
	keysOf(t, raw, "kervan:staged:*").is(t, 0)
	keysOf(t, raw, "kervan:chunks:*").is(t, 2)
	if ttl() < forever/2 {
		t.Errorf("a finished job's problem expires in %v", ttl())
	}
	must(t, s.Delete(ctx, "a"))
	keysOf(t, raw, "*").is(t, 0)
}

func TestChunksGoAfterTheFirstReleaseDeletesTheirJob(t *testing.T) {
	s, raw := strict(t)
	ctx, value := t.Context(), noise(2*chunkSize, 1)
	for _, id := range []string{"a", "deleted"} {
		must(t, s.Create(ctx, record(id, "queued"), Parts{Problem: Bytes(value)}, 2))
	}
	must(t, errors.Join(raw.Unlink(ctx, "kervan:job:deleted").Err(), raw.ZRem(ctx, "kervan:jobs", "deleted").Err()))
	must(t, s.Sweep(ctx))
	keysOf(t, raw, "kervan:chunks:*").is(t, 1)
	expectPart(t, s, Problem, value)
}

func TestAReaderNeverMixesTwoWrites(t *testing.T) {
	s, raw := strict(t)
	ctx, first, second := t.Context(), noise(3*chunkSize, 1), noise(3*chunkSize, 2)
	must(t, s.Create(ctx, record("a", "queued"), Parts{Plan: Bytes(first)}, 1))
	lease, tries := got(s.Acquire(ctx, "a", "one", forever)).ok(t), 0
	value, err := Load(ctx, s, "a", Plan, func(r io.Reader) ([]byte, error) {
		start := got(io.ReadAll(io.LimitReader(r, 10))).ok(t)
		if tries++; tries == 1 {
			must(t, s.Save(ctx, lease, record("a", "running"), Parts{Plan: Bytes(second)}))
		}
		rest, err := io.ReadAll(r)
		return append(start, rest...), err
	})
	if err != nil || !bytes.Equal(value, second) {
		t.Errorf("%d tries gave %d bytes and %v", tries, len(value), err)
	}
	must(t, raw.Del(ctx, s.chunksKey("a", Plan)).Err())
	refused(t, part(t, s, "a", Plan).err, ErrFormat)
}

func TestAWriteWhoseChunksAreLostChangesNothing(t *testing.T) {
	s, raw := strict(t)
	ctx, value := t.Context(), noise(2*chunkSize, 1)
	create(t, s, "a")
	lease := got(s.Acquire(ctx, "a", "one", forever)).ok(t)
	err := s.Save(ctx, lease, record("a", "running"), Parts{Problem: func(w io.Writer) error {
		_, err := w.Write(value)
		return errors.Join(err, raw.Del(ctx, raw.Keys(ctx, "kervan:staged:*").Val()...).Err())
	}})
	if err == nil || Final(err) {
		t.Errorf("got %v, want an error that is worth another try", err)
	}
	stateOf(t, s, "a").is(t, "queued")
	expectPart(t, s, Problem, []byte("problem a"))

	s.client.AddHook(resender{})
	must(t, s.Save(ctx, lease, record("a", "running"), Parts{Problem: Bytes(value)}))
	expectPart(t, s, Problem, value)
}

func TestATasksBodyGoesInChunks(t *testing.T) {
	s, raw := strict(t)
	ctx, body := t.Context(), noise(4*chunkSize+1, 1)
	must(t, s.Offer(ctx, "r", []Offer{{Index: 0}, {Index: 1, Body: body, Chunked: true}}, 0, forever))
	if !bytes.Equal(got(s.Body(ctx, Task{"r", 1})).ok(t), body) {
		t.Error("the body came back otherwise")
	}
	must(t, s.CloseRound(ctx, "r"))
	got(s.Body(ctx, Task{"r", 1})).is(t, nil)
	keysOf(t, raw, "*").is(t, 0)
}

func TestAValueThatCannotFitIsRefusedAndLeavesRoom(t *testing.T) {
	s := open(t, servertest.StartRedis(t, "--maxmemory", "8mb"))
	ctx, large := t.Context(), noise(16<<20, 1)
	for what, write := range map[string]func() error{
		"the job's problem": func() error { return s.Create(ctx, record("a", "queued"), Parts{Problem: Bytes(large)}, 1) },
		"a task":            func() error { return s.Offer(ctx, "r", []Offer{{Body: large, Chunked: true}}, 0, forever) },
	} {
		err := write()
		if refused(t, err, ErrTooLarge); !strings.HasPrefix(err.Error(), what) {
			t.Errorf("got %v", err)
		}
		servertest.Eventually(t, "room", func() bool {
			return s.Offer(ctx, "small", []Offer{{Body: large[:1<<20], Chunked: true}}, 0, time.Millisecond) == nil
		})
	}
	if ids := got(s.List(ctx)).ok(t); slices.Contains(ids, "a") {
		t.Error("the job was stored")
	}
}
