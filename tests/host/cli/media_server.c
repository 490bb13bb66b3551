#include "tests/host/cli/media_server.h"

#include <arpa/inet.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "tests/host/port/listener.h"
#include "tests/media/workshop.h"

#define START_CODE "\0\0\1"
#define DRIP_TIME  (20 * MILLISECOND)

enum {
    LINE_SIZE = 1024,
    START_CODE_SIZE = sizeof START_CODE - 1,
    NAL_TYPE_MASK = 0x1F,
    LAST_SLICE_TYPE = 5,
    RTP_VERSION_2 = 0x80,
    RTP_MARKER = 0x80,
    RTP_H264 = 96,
    RTP_HEADER_SIZE = 12,
    TICKS_PER_FRAME = 90000 / 25,
};

struct request {
    char method[LINE_SIZE];
    char manner[LINE_SIZE];
    char file[LINE_SIZE];
    size_t range_start;
    long sequence;
};

static bool is_manner(const struct request *request, const char *manner)
{
    return strcmp(request->manner, manner) == 0;
}

static void wait_for_hang_up(FILE *in)
{
    while (fgetc(in) != EOF) {
    }
}

static void log_request(const char *line)
{
    FILE *log = fopen("requests.log", "ae");
    fputs(line, log);
    fclose(log);
}

static bool read_request(FILE *in, struct request *request)
{
    char line[LINE_SIZE];
    if (fgets(line, sizeof line, in) == NULL) {
        return false;
    }
    log_request(line);
    *request = (struct request){0};
    if (sscanf(line, "%1023s /%1023[^/]/%1023[^? ]", request->method, request->manner,
               request->file) == 1) {
        sscanf(line, "%*s rtsp://%*[^/]/%1023[^/]/%1023[^/ ]", request->manner, request->file);
    }
    while (fgets(line, sizeof line, in) != NULL && strcmp(line, "\r\n") != 0) {
        if (strncmp(line, "Range:", strlen("Range:")) == 0) {
            request->range_start = strtoul(strchr(line, '=') + 1, NULL, 10);
        } else if (strncmp(line, "CSeq:", strlen("CSeq:")) == 0) {
            request->sequence = strtol(line + strlen("CSeq:"), NULL, 10);
        }
    }
    return true;
}

static void send_file(const struct request *request, FILE *in, FILE *out)
{
    size_t size;
    uint8_t *bytes = read_file(request->file, &size);
    size_t start = 0;
    if (is_manner(request, "ranges") && request->range_start < size) {
        start = request->range_start;
        fprintf(out, "HTTP/1.1 206 Partial\r\nContent-Range: bytes %zu-%zu/%zu\r\n", start,
                size - 1, size);
    } else {
        fputs("HTTP/1.0 200 OK\r\n", out);
    }
    if (!is_manner(request, "unsized")) {
        fprintf(out, "Content-Length: %zu\r\n", size - start);
    }
    fputs("Connection: close\r\n\r\n", out);
    bool is_half = is_manner(request, "stalls") || is_manner(request, "cut");
    fwrite(bytes + start, 1, is_half ? size / 2 : size - start, out);
    fflush(out);
    if (is_manner(request, "stalls")) {
        wait_for_hang_up(in);
    }
    free(bytes);
}

static void answer_http(const struct request *request, FILE *in, FILE *out)
{
    char path[PATH_MAX];
    if (realpath(request->file, path) == NULL) {
        fputs("HTTP/1.0 404 Not Found\r\n\r\n", out);
    } else if (is_manner(request, "moved")) {
        fprintf(out, "HTTP/1.0 302 Found\r\nLocation: /ranges/%s\r\n\r\n", request->file);
    } else if (is_manner(request, "local")) {
        fprintf(out, "HTTP/1.0 302 Found\r\nLocation: file://%s\r\n\r\n", path);
    } else if (is_manner(request, "drips")) {
        fputs("HTTP/1.0 200 OK\r\n", out);
        while (fputs("X-More: soon\r\n", out) >= 0 && fflush(out) == 0) {
            clock_sleep_until(clock_now() + DRIP_TIME);
        }
    } else {
        send_file(request, in, out);
    }
}

/* One NAL unit in one RTP packet (RFC 6184), interleaved in the connection (RFC 2326, 10.12). */
static bool send_unit(const uint8_t *unit, size_t size, int number, int frame, FILE *out)
{
    bool is_slice = (unit[0] & NAL_TYPE_MASK) <= LAST_SLICE_TYPE;
    struct {
        uint8_t dollar;
        uint8_t channel;
        uint16_t length;
        uint8_t version;
        uint8_t type;
        uint16_t sequence;
        uint32_t timestamp;
        uint32_t source;
    } header = {.dollar = '$',
                .length = htons((uint16_t)(RTP_HEADER_SIZE + size)),
                .version = RTP_VERSION_2,
                .type = is_slice ? RTP_H264 | RTP_MARKER : RTP_H264,
                .sequence = htons((uint16_t)number),
                .timestamp = htonl((uint32_t)(frame + 1) * TICKS_PER_FRAME)};
    fwrite(&header, sizeof header, 1, out);
    fwrite(unit, 1, size, out);
    return is_slice;
}

static void send_stream(const struct request *request, FILE *in, FILE *out)
{
    size_t size;
    uint8_t *bytes = read_file(request->file, &size);
    const uint8_t *end = bytes + size;
    const uint8_t *code = memmem(bytes, size, START_CODE, START_CODE_SIZE);
    for (int number = 1, frame = 0; code != NULL; number++) {
        const uint8_t *unit = code + START_CODE_SIZE;
        code = memmem(unit, (size_t)(end - unit), START_CODE, START_CODE_SIZE);
        frame += send_unit(unit, (size_t)((code != NULL ? code : end) - unit), number, frame, out);
    }
    fflush(out);
    if (!is_manner(request, "stalls")) {
        shutdown(fileno(out), SHUT_WR);
    }
    wait_for_hang_up(in);
    free(bytes);
}

static void answer_rtsp(const struct request *request, FILE *in, FILE *out)
{
    static const char description[] = "v=0\r\ns=Test\r\nm=video 0 RTP/AVP 96\r\n"
                                      "a=rtpmap:96 H264/90000\r\na=control:video\r\n";

    fprintf(out, "RTSP/1.0 %s\r\nCSeq: %ld\r\nSession: 1\r\n",
            access(request->file, R_OK) == 0 ? "200 OK" : "404 Not Found", request->sequence);
    if (strcmp(request->method, "DESCRIBE") == 0) {
        fprintf(out, "Content-Length: %zu\r\n\r\n%s", strlen(description), description);
    } else if (strcmp(request->method, "SETUP") == 0) {
        fputs("Transport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n\r\n", out);
    } else {
        fputs("\r\n", out);
    }
    if (strcmp(request->method, "PLAY") == 0) {
        send_stream(request, in, out);
    }
    fflush(out);
}

static void serve(int connection)
{
    FILE *in = fdopen(connection, "r");
    FILE *out = fdopen(dup(connection), "w");
    struct request request;
    while (read_request(in, &request)) {
        if (is_manner(&request, "silent")) {
            wait_for_hang_up(in);
        } else if (strcmp(request.method, "GET") == 0) {
            answer_http(&request, in, out);
            break;
        } else {
            answer_rtsp(&request, in, out);
        }
    }
    fclose(in);
    fclose(out);
}

static bool is_new_child(void)
{
    return fork() == 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0;
}

const char *media_server_start(void)
{
    static struct listener listener;

    setenv("no_proxy", "*", 1);
    listener = listener_bind("http");
    assert_int_equal(listen(listener.fd, SOMAXCONN), 0);
    if (is_new_child()) {
        signal(SIGCHLD, SIG_IGN);
        for (;;) {
            int connection = accept4(listener.fd, NULL, NULL, SOCK_CLOEXEC);
            if (is_new_child()) {
                serve(connection);
                _exit(0);
            }
            close(connection);
        }
    }
    close(listener.fd);
    return listener.url + strlen("http://");
}
