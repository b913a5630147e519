package queue

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/dev/servertest"
	pb "github.com/kervan-vrp/kervan/proto"
)

var must = servertest.Must

func open(t *testing.T, url string, ackWait time.Duration) *JetStream {
	q, err := OpenJetStream(Config{URL: url, AckWait: ackWait, Logger: zap.NewNop()})
	must(t, err)
	t.Cleanup(q.Close)
	return q
}

func publish(t *testing.T, q Queue, count int) {
	t.Helper()
	var tasks []*pb.Envelope
	for i := range count {
		tasks = append(tasks, &pb.Envelope{Version: EnvelopeVersion, Index: uint32(i)})
	}
	must(t, q.Publish(t.Context(), tasks))
}

func take(t *testing.T, q Queue, index uint32) (delivery Delivery) {
	t.Helper()
	servertest.Eventually(t, "a task", func() bool {
		delivery, _ = q.Next(servertest.Context(t))
		return delivery != nil
	})
	if envelope, err := delivery.Envelope(); err != nil || envelope.Index != index {
		t.Fatalf("got %v and %v, want task %d", envelope, err, index)
	}
	return delivery
}

func awaitBacklog(t *testing.T, q Queue, want Backlog) {
	t.Helper()
	servertest.Eventually(t, "the backlog", func() bool {
		backlog, err := q.Backlog(t.Context())
		return err == nil && backlog == want
	})
}

func TestTasksComeOneAtATimeInOrder(t *testing.T) {
	for name, q := range map[string]Queue{"memory": NewMemory(), "jetstream": open(t, servertest.StartNATS(t, "").URL, time.Hour)} {
		t.Run(name, func(t *testing.T) {
			publish(t, q, 2)
			first := take(t, q, 0)
			awaitBacklog(t, q, Backlog{Waiting: 1, Taken: 1})
			take(t, q, 1).Ack()
			first.Return()
			take(t, q, 0).Ack()
			awaitBacklog(t, q, Backlog{})
		})
	}
}

func TestASilentWorkerLosesItsTask(t *testing.T) {
	q := open(t, servertest.StartNATS(t, "").URL, 200*time.Millisecond)
	publish(t, q, 1)
	take(t, q, 0)
	take(t, q, 0)
}

func TestTheQueueComesBackAfterNATSIsErased(t *testing.T) {
	server := servertest.StartNATS(t, "")
	q := open(t, server.URL, 2*time.Second)
	publish(t, q, 3)
	epoch := q.Epoch()
	server.Erase()
	if err := q.Publish(t.Context(), []*pb.Envelope{{}}); err == nil {
		t.Error("a task was published with no server")
	}
	server.Start()
	awaitBacklog(t, q, Backlog{})
	if q.Epoch() == epoch {
		t.Error("the epoch is unchanged")
	}
	publish(t, q, 1)
	take(t, q, 0)
}

func TestTheLargestBodyFits(t *testing.T) {
	q := open(t, servertest.StartNATS(t, "max_payload: 8192").URL, time.Hour)
	must(t, q.Publish(t.Context(), []*pb.Envelope{{Round: strings.Repeat("r", 100), Body: make([]byte, q.MaxBody())}}))
}

func TestAServerWithoutJetStreamIsNamed(t *testing.T) {
	q := open(t, servertest.StartNATS(t, "jetstream: false").URL, time.Hour)
	if _, err := q.Backlog(t.Context()); err == nil || !strings.Contains(strings.ToLower(err.Error()), "jetstream") {
		t.Errorf("got %v", err)
	}
}

func TestSecretsStayOutOfMessages(t *testing.T) {
	if hosts, err := hostsOf("nats://me:hunter2@a:1, hunter2@b:2"); hosts != "a:1, b:2" || err != nil {
		t.Errorf("got %q and %v", hosts, err)
	}
	for _, url := range []string{"nats://me:hunter%2@a", "nats://hunter/2@a", "nats://hunter#2@a", "nats://"} {
		if err := CheckURL(url); err == nil || strings.Contains(err.Error(), "hunter") {
			t.Errorf("%s gave %v", url, err)
		}
	}
}

func TestStoredEnvelopeOpens(t *testing.T) {
	for file, want := range map[string]*pb.Envelope{
		"envelope-v1.bin": {Version: 1, Round: "job-a:3", Index: 2, Body: []byte("task"), Repeatable: true},
		"envelope-v2.bin": {Version: 2, Round: "job-b:1", Index: 1},
		"envelope-v3.bin": {Version: 3, Round: "job-c:2", Body: []byte("task")},
	} {
		stored, err := os.ReadFile("testdata/" + file)
		must(t, err)
		if envelope, err := decode(stored); err != nil || !proto.Equal(envelope, want) {
			t.Errorf("%s gave %v and %v", file, envelope, err)
		}
	}
	later, err := proto.Marshal(&pb.Envelope{Version: EnvelopeVersion + 1})
	must(t, err)
	if _, err := decode(later); !errors.Is(err, ErrNewer) {
		t.Errorf("a later version gave %v", err)
	}
}
