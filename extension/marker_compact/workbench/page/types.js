// What the server sends. Lengths are millimetres, and every text is already in the user's units.

/**
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {[number, number, number, boolean]} Pose x, y, the angle, and whether it is mirrored.
 * @typedef {{id: string, text: string}} Choice
 */

/**
 * @typedef {object} Field One row of the settings table.
 * @property {string} name
 * @property {string} label
 * @property {string} help
 * @property {"text" | "switch" | "choice"} kind
 * @property {Choice[]} choices
 * @property {string} group
 * @property {string} fallback What holds while nothing is typed.
 * @property {string} [follows] For one material's setting: the setting for all, which holds unless this is set.
 */

/**
 * @typedef {object} Question
 * @property {string} id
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
 */

/**
 * @typedef {object} DrawnPiece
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
 */

/**
 * @typedef {object} Pattern
 * @property {string} key
 * @property {Box} box
 * @property {string} veil All that is no piece, as a path.
 * @property {DrawnPiece[]} pieces
 * @property {{name: string, reason: string, box: Box}[]} ignored
 * @property {string[]} sizes
 * @property {Record<string, number>} order The garments of each size.
 * @property {string[]} materials
 * @property {Question[]} questions
 * @property {string[]} warnings
 * @property {string | null} problem Why no marker can be made of it yet.
 */

/**
 * @typedef {object} Shape An outline in its piece's own coordinates.
 * @property {string} path
 * @property {Point} centre The point by which it is moved and turned.
 * @property {Point} label
 * @property {number} room The radius of the circle round `label` that lies inside it.
 */

/**
 * @typedef {object} LaidPiece
 * @property {string} name
 * @property {string | null} size
 * @property {string | null} garment
 * @property {number} shape
 * @property {string} marks A path.
 * @property {boolean} pinned
 */

/**
 * @typedef {object} Lay One length of cloth and its pieces, wherever they lie.
 * @property {string} material
 * @property {string} title
 * @property {number} width
 * @property {string} width_text
 * @property {[number, number]} span Across the cloth, where pieces may lie.
 * @property {number[]} folds The y of each folded edge.
 * @property {boolean} nap No piece may be turned.
 * @property {boolean} face_to_face
 * @property {string | null} outline The path of a remnant.
 * @property {{path: string, removable: boolean}[]} flaws
 * @property {Shape[]} shapes
 * @property {LaidPiece[]} pieces
 */

/**
 * @typedef {object} Arrangement Where the pieces of a lay lie.
 * @property {Pose[]} poses
 * @property {number} length
 * @property {string} length_text
 * @property {string} other_length_text In yards, or in metres.
 * @property {number} efficiency
 * @property {{text: string, at: Point}[]} faults
 */

/**
 * @typedef {object} Markers
 * @property {string} key
 * @property {(Lay & {tallies: {name: string, wanted: number, laid: number, right: boolean}[]})[]} lays
 * @property {string[]} waiting The materials whose markers have not been made.
 * @property {Question[]} questions Those still open.
 * @property {string[]} warnings
 */

/**
 * @typedef {object} Activity
 * @property {string} doing
 * @property {number | null} share How much of it is done.
 * @property {boolean} searching
 */

/**
 * @typedef {{title: string, heads: string[], rows: string[][], names: number}} Table
 * @typedef {{fields: Field[], result: {tables: Table[], warnings: string[]} | null}} Planner
 */

/**
 * @typedef {object} State
 * @property {number} revision
 * @property {string | null} name The open file's.
 * @property {string | null} pattern_key
 * @property {string | null} markers_key
 * @property {Arrangement[]} arrangements
 * @property {Field[]} fields
 * @property {Record<string, string>} settings As typed.
 * @property {Record<string, string>} problems What is wrong with each setting.
 * @property {string} unit
 * @property {boolean} stale The pieces or settings have changed since the marker was made.
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {boolean} resumed
 * @property {string | null} unrecoverable Why the recovery folder could not be written.
 * @property {{id: string, name: string, changed: number}[]} unsaved Earlier work that can be resumed.
 * @property {{kind: "file" | "download" | "inkscape", name: string}} destination
 * @property {{id: string, title: string, help: string, fields: Field[]}[]} exports
 * @property {{yardage: Planner, plan: Planner, order_file: string | null}} planning
 * @property {{remnants: number, patterns: {name: string, order: string, sizes: string[]}[]}} additions
 * @property {number} upload_limit
 * @property {string | null} finished The last words, once the workbench has ended.
 */

export {};
