// What the server sends. Lengths are millimetres, and every text is already in the user's units.

/**
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {[number, number, number, boolean]} Pose x, y, the angle, and whether it is mirrored.
 * @typedef {{id: string, text: string}} Choice
 * @typedef {{corners: Point[], width: string, height: string}} Rectangle Of known size, in a photograph's pixels.
 */

/**
 * @typedef {object} Field One row of the settings table.
 * @property {string} name
 * @property {string} label
 * @property {string} help
 * @property {"text" | "switch" | "choice"} kind
 * @property {Choice[]} choices
 * @property {string} group
 * @property {string} value The one that is used.
 * @property {string[]} [differing] For a cloth's setting: each other cloth that has another value.
 */

/**
 * @typedef {object} Question
 * @property {string} id
 * @property {string} kind
 * @property {string} text
 * @property {Choice[]} choices
 * @property {string} taken
 * @property {boolean} answered
 * @property {Point[]} places
 */

/**
 * @typedef {object} Cut
 * @property {string} material
 * @property {number} quantity
 * @property {boolean} mirrored
 * @property {boolean} on_fold
 * @property {boolean} on_bias
 * @property {boolean} cross_grain
 */

/**
 * @typedef {object} DrawnPiece
 * @property {string} id
 * @property {string} name
 * @property {string | null} size
 * @property {string} path
 * @property {Box} box
 * @property {Point} middle
 * @property {string} measures
 * @property {[Point, Point] | null} grain
 * @property {[Point, Point][]} folds
 * @property {[Point, Point][]} edges The straight edges that could lie on a fold.
 * @property {Cut[]} cuts
 * @property {string} cut_list
 * @property {string} buffer
 * @property {string} block
 * @property {Mark[]} marks
 * @property {Altered | null} altered
 */

/** @typedef {"lengthening" | "blend"} AlterationKind */

/**
 * @typedef {object} Altered A piece as it is cut.
 * @property {string} length
 * @property {[string, string] | null} sizes Above the line of its blend, and below it.
 * @property {string} words Empty if it has only been given a line.
 * @property {string} path
 * @property {string} measures
 * @property {Mark[]} marks
 * @property {{kind: AlterationKind, ends: [Point, Point], is_moved: boolean}[]} lines On the piece as it is drawn.
 */

/** @typedef {{role: "notch" | "drill", ends: [Point, Point]}} Mark */
/** @typedef {{at: Point, reach: number, outward: number}} Click */

/**
 * @typedef {object} Draft What a tool would do.
 * @property {string} words
 * @property {string[]} outlines Paths.
 * @property {string} lines A path.
 * @property {Point[][]} bridges Where an outline has no ink.
 * @property {Point[]} points The clicks, as they have snapped.
 * @property {Mark[]} added
 * @property {Mark[]} removed
 * @property {string[]} replaced The names of the pieces whose place it takes.
 * @property {string} text For its field, while nothing is typed.
 * @property {boolean} is_whole Nothing more is needed to make it.
 */

/**
 * @typedef {object} Mending How far the tool in hand has come.
 * @property {Click[]} clicks
 * @property {string} text
 * @property {boolean} ticked
 * @property {Draft | null} draft
 * @property {string} problem Why the last click makes no draft.
 * @property {string[]} boxed The ids of the pieces that were selected by a box.
 * @property {number | null} tile The index of the chosen page.
 */

/**
 * @typedef {object} Pattern
 * @property {string} id
 * @property {string} name
 * @property {string} picture A key that changes with its ink.
 * @property {Box} box Of its picture.
 * @property {Box} view Of that and of the pieces that were made beside it.
 * @property {{index: number, number: number, box: Box}[]} tiles The pages that can be moved.
 * @property {Field[]} recognition What the reader does by itself.
 * @property {{id: string, text: string}[]} mends What was put right in how it is read.
 * @property {string} veil All that is no piece, as a path.
 * @property {DrawnPiece[]} pieces
 * @property {{id: string, name: string}[]} left_out
 * @property {{name: string, reason: string, box: Box}[]} ignored
 * @property {string[]} sizes
 * @property {Record<string, number>} order The garments of each size.
 * @property {Field[]} fields How it is read.
 * @property {{key: string, rectangle: Rectangle | null} | null} photograph If it is a picture.
 * @property {Question[]} questions
 * @property {string[]} warnings
 */

/** @typedef {{key: number, patterns: Pattern[]}} Patterns */

/**
 * @typedef {object} Shape An outline in its piece's own coordinates.
 * @property {string} path
 * @property {string} marks A path.
 * @property {Point} centre The point by which it is moved and turned.
 * @property {Point} label
 * @property {number} room The radius of the circle round `label` that lies inside it.
 */

/**
 * @typedef {object} LaidPiece
 * @property {number | null} id None until the search that lays it has ended.
 * @property {string} name
 * @property {string | null} size
 * @property {number | null} garment
 * @property {number} shape
 * @property {boolean} is_pair It cuts two pieces, through two plies of refolded cloth.
 * @property {boolean} pinned
 */

/**
 * @typedef {object} Match The points of one name or, with no name, those of one piece that land on the repeat itself.
 * @property {string} id
 * @property {string} letter
 * @property {string} name
 * @property {string} piece The id of a pattern's piece that has such a point.
 * @property {string[]} pieces The names of all that have.
 * @property {"along" | "across" | "both"} way
 * @property {{piece: number, at: Point, garment: string}[]} points Each in its piece's own coordinates.
 * @property {{piece: number, path: string, matrix: number[]}[]} sides One garment's pieces, as they are sewn.
 * @property {Box} box Round those.
 */

/**
 * @typedef {object} Lay One length of cloth and its pieces, wherever they lie.
 * @property {string} material
 * @property {number} width
 * @property {string} width_text
 * @property {[number, number]} span Across the cloth, where pieces may lie.
 * @property {number[]} folds The y of each folded edge.
 * @property {boolean} nap No piece may be turned.
 * @property {boolean} face_to_face
 * @property {{id: number, name: string, measures: string, path: string, box: Box}[]} remnants
 * @property {{id: number, path: string}[]} flaws
 * @property {{pitches: Point, start: Point} | null} repeat
 * @property {Match[]} matches
 * @property {Shape[]} shapes
 * @property {LaidPiece[]} pieces
 * @property {{name: string, wanted: number, laid: number, right: boolean}[]} tallies
 */

/**
 * @typedef {object} Arrangement Where the pieces of a lay lie.
 * @property {Pose[]} poses
 * @property {number} end How far along the cloth they reach.
 * @property {string} length_text The cloth that is used.
 * @property {string} other_length_text In yards, or in metres.
 * @property {number} efficiency
 * @property {[number, number, number, number][]} bedfuls The box of each, if the cutter has a bed.
 * @property {Section[]} sections Of refolded cloth.
 * @property {string} flaws_folded_over A path: where the flaws of an upper ply come to lie.
 * @property {{fits: boolean, text: string, end: number} | null} fit If it is known how much cloth there is.
 * @property {"refolded" | "open" | null} thriftier_spread Where the cloth's folds waste much of it.
 * @property {Record<number, number>} on_remnants The number of pieces on each.
 * @property {{text: string, at: Point}[]} faults
 */

/**
 * @typedef {object} Section A stretch of refolded cloth. What lies beyond its strips has been folded away.
 * @property {number} start
 * @property {number} end
 * @property {string} length
 * @property {{top: number, bottom: number, fold: number | null, depth: string}[]} strips One with a fold is of two plies.
 * @property {string} words How to fold it.
 */

/**
 * @typedef {object} Way To make a marker fit.
 * @property {string} id
 * @property {string} text
 * @property {string} answer
 * @property {Point} size Of the cloth in its picture.
 * @property {{box: Box, doubled: boolean}[]} cloth
 * @property {string} pieces A path.
 */

/**
 * @typedef {object} Markers
 * @property {number} key
 * @property {Lay[]} lays
 * @property {Question[]} questions The open ones that are not a pattern's.
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Activity
 * @property {string} doing
 * @property {number | null} share How much of it is done.
 * @property {boolean} searching
 * @property {number} revision Of the state that it began from.
 */

/**
 * @typedef {{title: string, heads: string[], rows: string[][], names: number, note: string}} Table
 * @typedef {{name: string, account: string}} Spreadsheet With the rows and columns that are used.
 * @typedef {{fields: Field[], result: {tables: Table[], warnings: string[], typed: Record<string, string>, current: boolean} | null}} Planner
 */

/**
 * @typedef {object} State
 * @property {number} revision
 * @property {string | null} name The open file's.
 * @property {string} work It changes when another file is opened.
 * @property {number} patterns_key
 * @property {number} markers_key
 * @property {(Arrangement & {fields: Field[], answered: Question[], status: "made" | "out of date" | "unmade" | "waiting"})[]} cloths One for each lay.
 * @property {string | null} problem Why no marker can be made yet.
 * @property {Field[]} search
 * @property {string} unit
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {string[]} news What the last step changed, if it was an update.
 * @property {boolean} resumed
 * @property {string | null} unrecoverable Why the recovery folder could not be written.
 * @property {{id: string, name: string, changed: number}[]} unsaved Earlier work that can be resumed.
 * @property {{kind: "file" | "download" | "inkscape", name: string}} destination
 * @property {{id: string, title: string, help: string, fields: Field[]}[]} exports
 * @property {{yardage: Planner, plan: Planner, ways: Record<string, {ways: Way[], none_fits: string}>, orders: {pattern: string, file: Spreadsheet | null}[], rolls: Spreadsheet | null} | null} planning
 * @property {number} upload_limit
 * @property {string | null} finished The last words, once the workbench has ended.
 */

export {};
