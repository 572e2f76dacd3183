import { onAction, toast } from "../shared/dom.js";
import { boxesOf, reflow } from "./texts.js";

// Some browsers fall silent in a long utterance, and old texts have no punctuation to stop at.
const LONGEST = 60;
const MOST_SILENT_PAGES = 30;

/** A voice that is not local sends the text away. eSpeak's Mandarin is not fit to listen to. */
function localChineseVoice() {
  const voices = (window.speechSynthesis?.getVoices() ?? []).filter(({ localService, lang, name, voiceURI }) => (
    localService && /^(zh|cmn)(?![a-z])/i.test(lang) && !/espeak/i.test(name + voiceURI)
  ));
  const rank = ({ lang }) => (/HK|yue/i.test(lang) ? 2 : Number(/TW|Hant/i.test(lang)));
  return voices.sort((a, b) => rank(a) - rank(b))[0];
}

/** Gives `[start, end, words]` for each sentence of a page's text. */
function sentencesOf(text) {
  const pieces = reflow(text);
  const sentences = [];
  let start = 0;
  pieces.forEach((piece, index) => {
    const [length, next] = [index + 1 - start, pieces[index + 1]];
    const isFullStop = /[。！？；!?;\n]/.test(piece) || (/[”’」』）]/.test(piece) && /[。！？]/.test(pieces[index - 1] ?? ""));
    const isLong = length >= LONGEST || (length >= LONGEST * 0.6 && /[，、：, ]/.test(piece));
    if (next !== undefined && (!(isFullStop || isLong) || /[”’」』）。！？，]/.test(next))) return;
    const words = pieces.slice(start, index + 1).join("").replace(/[·…．.]{3,}|〓/g, " ").trim();
    if (/[\p{L}\p{N}]/u.test(words)) sentences.push([start, index + 1, words]);
    start = index + 1;
  });
  return sentences;
}

/** Reads aloud a sentence at a time, marking it and turning the pages. A turn by hand goes on from there. */
export function enableSpeaking(reader, texts) {
  const { root, book, marks } = reader;
  const button = root.querySelector('[data-action="speak"]');
  if (!window.speechSynthesis) return;
  // The reading that is under way: its `page`, and its `sentence`, which a browser would otherwise collect unspoken.
  let reading = null;

  const offer = () => (button.hidden = !localChineseVoice());
  speechSynthesis.onvoiceschanged = offer;
  offer();

  function stop() {
    // pause() cancels on Android anyway.
    if (reading) speechSynthesis.cancel();
    reading = null;
    marks.clear("spoken");
    button.setAttribute("aria-pressed", false);
  }

  function say(mine, words) {
    const voice = localChineseVoice();
    if (!voice) return Promise.resolve(false);
    mine.sentence = Object.assign(new SpeechSynthesisUtterance(words), { voice, lang: voice.lang });
    return new Promise((resolve) => {
      Object.assign(mine.sentence, { onend: () => resolve(true), onerror: () => resolve(false) });
      speechSynthesis.speak(mine.sentence);
      // A kiosk counts this as someone being there.
      dispatchEvent(new Event("listening"));
    });
  }

  /** Resolves to why it ended. */
  async function read(mine) {
    for (let silent = 0; silent < MOST_SILENT_PAGES; ) {
      const { page } = mine;
      const answer = await texts.placed(page);
      if (!answer || reading !== mine) return book.words.speechFailed;
      const sentences = sentencesOf(answer.text ?? "");
      if (sentences.length) await turnTo(mine, page);
      for (const [start, end, words] of sentences) {
        if (reading !== mine) return null;
        marks.clear("spoken", [page]);
        marks.set("spoken", page, boxesOf(answer.characters, start, end));
        marks.reveal("spoken", page);
        if (!(await say(mine, words))) return book.words.speechFailed;
      }
      silent = sentences.length ? 0 : silent + 1;
      mine.page = book.pages[page.position + 1];
      if (!mine.page) return book.words.last;
    }
    return book.words.nothingToRead;
  }

  async function turnTo(mine, page) {
    mine.opened = page;
    if (!reader.pages.includes(page)) await reader.goTo(page);
  }

  async function start(page) {
    stop();
    const mine = (reading = { page, opened: page });
    button.setAttribute("aria-pressed", true);
    const why = await read(mine);
    if (reading !== mine) return;
    stop();
    toast(root, why, 4000);
  }

  onAction(root, "speak", () => {
    if (reading) return stop();
    start(reader.page);
    // iOS lets a page speak only if it first does so within a touch.
    speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(""), { voice: localChineseVoice() }));
  });
  reader.on("place", () => {
    const isByHand = reading && reader.index === reader.target && !reader.pages.includes(reading.opened) && !reader.turner.turn;
    if (isByHand && reader.pages.length) start(reader.page);
  });
  addEventListener("pagehide", stop);
}
