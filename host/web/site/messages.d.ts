// What the page, its two workers and the C program say to each other. Times are in seconds.

export type Fit = 'contain' | 'cover' | 'stretch';

/** Items count on through every loop. */
export interface Place {
    item: number;
    position: number;
}

/** These become the program's arguments; see request.c. */
export interface Options {
    board?: string;
    panel?: string;
    baud?: number;
    turns?: number;
    brightness?: number;
    source?: 'video' | 'stills' | 'live';
    fast?: boolean;
}

export interface Catalogue {
    type: 'catalogue';
    panels: { name: string; width: number; height: number; kind: string }[];
    boards: { name: string; rates: number[] }[];
}

export interface Figures {
    type: 'figures';
    fps: number;
    linkUse: number;
    baud: number;
    codec: string;
    psnr?: number;
    exactShare?: number;
}

export interface RateResult {
    type: 'rate';
    baud: number;
    verdict: 'clean' | 'errors' | 'silent' | 'unavailable';
    throughput: number;
    roundTrip: number;
    packets: number;
    errors: number;
}

export interface Report {
    type: 'report';
    framesIn: number;
    framesShown: number;
    fps: number;
    psnr: number;
    encodeTime: number;
    codec: string;
}

export interface Board {
    type: 'board';
    name: string;
    panel: string;
    rates: number[];
}

export type FromProgram =
    | Board
    | Catalogue
    | Figures
    | RateResult
    | Report
    | ({ type: 'progress'; soundAt?: number } & Place)
    | { type: 'examined'; reopenTime: number; resets: number }
    | { type: 'tested'; through: 'jumper' | 'firmware'; recommended: number }
    | { type: 'failed'; text: string };

/** Each job ends the one before, and has a higher number. */
export type ToPlayer =
    | { type: 'start'; decoder: MessagePort; boards: string[] }
    | { type: 'use-port'; index: number | undefined }
    | { type: 'play'; job: number; options: Options; fit: Fit; from: Place }
    | { type: 'loopback'; job: number; options: Options }
    | { type: 'wish'; pauses: boolean; loops: boolean; place?: Place };

/** What belongs to a job has its number. */
export type FromPlayer = { job?: number } & (
    | FromProgram
    | { type: 'panel'; image: ImageData }
    | { type: 'source'; image: ImageBitmap }
    | { type: 'broken'; text: string }
    | { type: 'ended' | 'busy' | 'unplugged' | 'replugged' }
);

/** Frames of an earlier reading are of no use any more. */
export interface Reading extends Place {
    type: 'read';
    reading: number;
    width: number;
    height: number;
    fit: Fit;
    loops: boolean;
}

export type SupplyToDecoder = Reading | { type: 'taken' } | { type: 'stop' };

export interface Frame extends Place {
    duration: number;
    rgb: Uint8Array<ArrayBuffer>;
    preview: ImageBitmap;
}

/** Without a frame, the reading is over. */
export interface DecoderToSupply {
    reading: number;
    frame?: Frame;
    isLive?: boolean;
}

export interface Item {
    file: File;
    length: number;
    isStill: boolean;
    /** Where the first frame lies in the sound, if there is any. */
    soundStart?: number;
}

export type ToDecoder =
    | { type: 'start'; player: MessagePort }
    | { type: 'open'; files: File[] }
    | { type: 'go-live' }
    | { type: 'live-frame'; frame: VideoFrame };

/** With no items, it keeps those that it had. */
export type FromDecoder =
    | { type: 'opened'; items: Item[] }
    | { type: 'undecodable'; name: string; reason: string };
