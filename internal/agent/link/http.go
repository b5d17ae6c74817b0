// Package link connects a lab to its server: pairing, files over HTTP, and commands over a
// WebSocket that the agent dials.
package link

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"auricle/internal/agent/private"
	"auricle/internal/agent/protocol"
)

// ErrRefused is wrapped when the server does not accept the code or the token.
var ErrRefused = errors.New("the server refused this rig")

// httpClient follows no redirect, so that the token goes only where it came from.
var httpClient = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Pairing is what lets an agent in. It is also the agent's Files.
type Pairing struct {
	Server string `json:"server"`
	Token  string `json:"token"`
}

// Pair trades a one-time code for a token.
func Pair(ctx context.Context, server, code string, rig protocol.Rig) (Pairing, error) {
	address, err := url.Parse(strings.TrimSpace(server))
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		return Pairing{}, fmt.Errorf("%q is not the address of a server\n  fix: give it as the console does, as in https://auricle.example.org", server)
	}
	p := Pairing{Server: address.Scheme + "://" + address.Host}
	body, err := json.Marshal(protocol.PairRequest{Version: protocol.Version, Code: strings.TrimSpace(code), Rig: rig})
	if err == nil {
		body, err = p.request(ctx, http.MethodPost, protocol.PairPath, "application/json", body)
	}
	if err != nil {
		return Pairing{}, err
	}
	var reply protocol.PairReply
	if json.Unmarshal(body, &reply) != nil || reply.Token == "" {
		return Pairing{}, fmt.Errorf("%s sent no token\n  fix: check that it is an Auricle server", p.Server)
	}
	p.Token = reply.Token
	return p, nil
}

// DefaultPath is where a rig's pairing is kept: among the user's settings, away from the rig
// file, which may be shared.
func DefaultPath(rigPath string) (string, error) {
	dir, err := os.UserConfigDir()
	if err != nil {
		return "", fmt.Errorf("%w\n  fix: give --token-file", err)
	}
	if rigPath != "" {
		rigPath, err = filepath.Abs(rigPath)
	}
	return filepath.Join(dir, "auricle", fmt.Sprintf("rig-%.16s.json", protocol.HashOf([]byte(rigPath)))), err
}

// Save keeps the pairing in a file that only its owner can read.
func (p Pairing) Save(path string) error { return private.WriteJSON(path, p) }

// Load reads what Save wrote.
func Load(path string) (p Pairing, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &p)
	}
	if err == nil && (p.Server == "" || p.Token == "") {
		err = fmt.Errorf("%s holds no token", path)
	}
	if err != nil {
		return p, fmt.Errorf("this rig is not paired: %w\n  fix: get a code from the console, and run auricle-agent pair", err)
	}
	return p, nil
}

// Get fetches a file.
func (p Pairing) Get(ctx context.Context, hash protocol.Hash) ([]byte, error) {
	return p.request(ctx, http.MethodGet, protocol.FilesPath+string(hash), "", nil)
}

// Put delivers a file.
func (p Pairing) Put(ctx context.Context, hash protocol.Hash, data []byte) error {
	_, err := p.request(ctx, http.MethodPut, protocol.FilesPath+string(hash), "audio/wav", data)
	return err
}

func (p Pairing) header() http.Header {
	if p.Token == "" {
		return http.Header{}
	}
	return http.Header{"Authorization": {"Bearer " + p.Token}}
}

func (p Pairing) request(ctx context.Context, method, path, contentType string, body []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, p.Server+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if request.Header = p.header(); contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	response, err := httpClient.Do(request)
	if err != nil {
		return nil, fmt.Errorf("cannot reach the server: %w\n  fix: check its address and the network", err)
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return nil, refusal(response)
	}
	return io.ReadAll(io.LimitReader(response.Body, protocol.MaxFileBytes))
}

func refusal(response *http.Response) error {
	reason := response.Status
	text, _ := io.ReadAll(io.LimitReader(response.Body, 500)) // the status will do without it
	var said struct{ Error string }
	if json.Unmarshal(text, &said) != nil && strings.HasPrefix(response.Header.Get("Content-Type"), "text/plain") {
		said.Error = string(text)
	}
	first, _, _ := strings.Cut(strings.TrimSpace(said.Error), "\n")
	reason = cmp.Or(first, reason)
	if response.StatusCode == http.StatusUnauthorized {
		return fmt.Errorf("%w: %s\n  fix: get a new code from the console, and run auricle-agent pair", ErrRefused, reason)
	}
	return fmt.Errorf("the server answered %q\n  fix: check its address, and that it runs the same release as the agent", reason)
}
