package store

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/klauspost/compress/s2"
	"github.com/redis/go-redis/v9"
	"google.golang.org/protobuf/proto"

	pb "github.com/kervan-vrp/kervan/proto"
)

// A part of up to chunkSize is a field of its job's hash, compressed. Redis does nothing else while
// it copies a value, so a larger part is cut into chunks, each compressed and sent by a command of
// its own to a staging hash. The script that checks the lease then renames that hash, and sets the
// job's field PART:chunks to "NAME COUNT". The chunks are the fields NAME:0 and so on. Each write
// has a new NAME, so that no reader mixes the chunks of two.
const (
	chunkSize = 512 << 10
	// stagingTTL clears up after a writer that died. Each chunk renews it.
	stagingTTL     = time.Minute
	cleanupTimeout = 2 * time.Second
)

// allParts is in the order of the keys that partFunctions reads.
var allParts = []Part{Problem, Initial, Checkpoint, Plan}

var errChunksLost = errors.New("chunks that were just written to Redis are gone, as after a failover")

func (r *Redis) chunksKey(id string, part Part) string {
	return r.prefix + "chunks:" + id + ":" + string(part)
}

// partFunctions is Lua. write takes the record from ARGV[first], and then each part's name, its
// number of chunks and its value. It changes nothing unless every chunk is there.
const partFunctions = `
	local chunks = {problem = KEYS[7], initial = KEYS[8], checkpoint = KEYS[9], plan = KEYS[10]}
	local staged = {problem = KEYS[11], initial = KEYS[12], checkpoint = KEYS[13], plan = KEYS[14]}
	local function drop(part)
		redis.call('HDEL', job, part, part .. ':chunks')
		redis.call('UNLINK', chunks[part])
	end
	local function dropChunks()
		for _, key in pairs(chunks) do redis.call('UNLINK', key) end
		redis.call('ZREM', chunked, id)
	end
	local function write(first)
		for k = first + 1, #ARGV, 3 do
			local part, count = ARGV[k], tonumber(ARGV[k + 1])
			if count > 0 and redis.call('HGET', job, part .. ':chunks') == ARGV[k + 2] then return true end -- It was resent.
			if redis.call('HLEN', staged[part]) ~= count then return false end
		end
		redis.call('HSET', job, 'record', ARGV[first])
		for k = first + 1, #ARGV, 3 do
			local part = ARGV[k]
			drop(part)
			if ARGV[k + 1] == '0' then
				redis.call('HSET', job, part, ARGV[k + 2])
			else
				redis.call('RENAME', staged[part], chunks[part])
				redis.call('PERSIST', chunks[part])
				redis.call('HSET', job, part .. ':chunks', ARGV[k + 2])
				redis.call('ZADD', chunked, 0, id)
			end
		end
		return true
	end
`

// writeJob stages the large parts, and runs a script whose arguments end with those of write.
func (r *Redis) writeJob(ctx context.Context, s *redis.Script, job *pb.Job, parts Parts, args ...any) error {
	stage := &staging{Redis: r, ctx: ctx, name: rand.Text()[:12]}
	defer stage.clear()
	keys, values := r.jobKeys(job.Id), []any{}
	for _, part := range allParts {
		keys = append(keys, stage.key(part))
		if parts[part] == nil {
			continue
		}
		count, value, err := stage.add(part, parts[part])
		if err != nil {
			return outOfMemory(err, "the job's "+string(part), stage.taken)
		}
		values = append(values, string(part), count, value)
	}
	if stage.taken > 0 {
		job.Version = max(job.Version, SecondJobVersion)
	}
	record, err := proto.Marshal(job)
	if err != nil {
		return err
	}
	args = append(append(append([]any{job.Id}, args...), record), values...)
	_, err = jobAnswer(s.Run(ctx, r.client, keys, args...))
	return outOfMemory(err, "the job", stage.taken)
}

// staging is the chunks of one write.
type staging struct {
	*Redis
	ctx  context.Context
	name string
	// used lists the keys that have chunks, and taken counts their bytes.
	used  []string
	taken int
}

func (s *staging) key(part Part) string { return s.prefix + "staged:" + s.name + ":" + string(part) }

// add returns the number of chunks that it staged, and the value for the job's hash.
func (s *staging) add(part Part, write Value) (count int, value []byte, err error) {
	w := &chunkWriter{staging: s, part: part}
	if err := write(w); err != nil {
		return 0, nil, err
	}
	if w.count == 0 {
		return 0, s2.Encode(nil, w.pending), nil
	}
	err = w.flush()
	return w.count, fmt.Appendf(nil, "%s %d", s.name, w.count), err
}

// clear frees what no script has taken over. If it fails, that expires.
func (s *staging) clear() {
	if len(s.used) > 0 {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), cleanupTimeout)
		defer cancel()
		s.client.Unlink(ctx, s.used...)
	}
}

type chunkWriter struct {
	*staging
	part            Part
	pending, packed []byte
	count           int
}

func (w *chunkWriter) Write(data []byte) (written int, err error) {
	for written < len(data) {
		if len(w.pending) == chunkSize {
			if err := w.flush(); err != nil {
				return written, err
			}
		}
		n := min(len(data)-written, chunkSize-len(w.pending))
		w.pending = append(w.pending, data[written:written+n]...)
		written += n
	}
	return written, nil
}

func (w *chunkWriter) flush() error {
	if w.count == 0 {
		w.used = append(w.used, w.key(w.part))
	}
	w.packed = s2.Encode(w.packed[:cap(w.packed)], w.pending)
	pipe := w.client.Pipeline()
	pipe.HSet(w.ctx, w.key(w.part), chunkField(w.name, w.count), w.packed)
	for _, key := range w.used {
		pipe.PExpire(w.ctx, key, stagingTTL)
	}
	if _, err := pipe.Exec(w.ctx); err != nil {
		return err
	}
	w.count, w.taken, w.pending = w.count+1, w.taken+len(w.packed), w.pending[:0]
	return nil
}

func chunkField(name string, chunk int) string { return name + ":" + strconv.Itoa(chunk) }

// Open implements Jobs.
func (r *Redis) Open(ctx context.Context, id string, part Part) (io.Reader, error) {
	fields, err := r.bulk.HMGet(ctx, r.jobKey(id), string(part), string(part)+":chunks").Result()
	if err != nil {
		return nil, err
	}
	if whole, found := fields[0].(string); found {
		value, err := s2.Decode(nil, []byte(whole))
		if err != nil {
			return nil, unreadable(id, part, err)
		}
		return bytes.NewReader(value), nil
	}
	chunks, found := fields[1].(string)
	if !found {
		return nil, ErrNotFound
	}
	reader := &chunkReader{Redis: r, ctx: ctx, id: id, part: part}
	if _, err := fmt.Sscan(chunks, &reader.name, &reader.count); err != nil {
		return nil, unreadable(id, part, err)
	}
	return reader, nil
}

type chunkReader struct {
	*Redis
	ctx            context.Context
	id, name       string
	part           Part
	next, count    int
	buffer, unread []byte
}

func (c *chunkReader) Read(to []byte) (int, error) {
	if len(c.unread) == 0 {
		if c.next >= c.count {
			return 0, io.EOF
		}
		if err := c.fetch(); err != nil {
			return 0, err
		}
	}
	n := copy(to, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

func (c *chunkReader) fetch() error {
	packed, err := field(c.ctx, c.client, c.chunksKey(c.id, c.part), chunkField(c.name, c.next))
	if packed == nil && err == nil {
		return c.explainGap()
	}
	if err != nil {
		return fmt.Errorf("reading the %s of job %s: %w", c.part, c.id, err)
	}
	if c.buffer, err = s2.Decode(c.buffer[:cap(c.buffer)], packed); err != nil {
		return unreadable(c.id, c.part, err)
	}
	c.next, c.unread = c.next+1, c.buffer
	return nil
}

// explainGap tells a part that has just been replaced from one whose chunks Redis has evicted.
func (c *chunkReader) explainGap() error {
	chunks, err := field(c.ctx, c.client, c.jobKey(c.id), string(c.part)+":chunks")
	switch {
	case err != nil:
	case bytes.HasPrefix(chunks, []byte(c.name)):
		return unreadable(c.id, c.part, errors.New("some of its chunks are no longer in Redis"))
	default:
		err = errReplaced
	}
	return fmt.Errorf("reading the %s of job %s: %w", c.part, c.id, err)
}
