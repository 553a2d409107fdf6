import pickle
from dataclasses import replace

import numpy as np
import pytest

import hdcore
from hdcore.corpus.trees import sound_trees, without_nulls
from hdcore.models.base import open_model
from hdcore.models.file import read_model_file
from tests.support import FIXTURES, forms, read_whole

torch = pytest.importorskip("torch", reason="needs the [transformer] extra")
transformers = pytest.importorskip("transformers", reason="needs the [transformer] extra")

from hdcore.parsing.transformer.cache import encode_corpus  # noqa: E402
from hdcore.parsing.transformer.encoder import Encoder  # noqa: E402

TREEBANK = without_nulls(read_whole(FIXTURES / "tiny.conllx"))
TEXT = hdcore.loads("मोहन घर गया। बच्चे खेल रहे हैं।")


@pytest.fixture(scope="module")
def encoder_folder(tmp_path_factory):
    """A BERT with random weights, whose pieces are single characters and whose window holds 60."""
    import tokenizers

    letters = sorted(set("".join(word for corpus in (TREEBANK, TEXT) for words in forms(corpus) for word in words)))
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", *letters, *(f"##{letter}" for letter in letters)]
    tokeniser = tokenizers.Tokenizer(
        tokenizers.models.WordPiece({p: n for n, p in enumerate(pieces)}, unk_token="[UNK]")
    )
    tokeniser.pre_tokenizer = tokenizers.pre_tokenizers.WhitespaceSplit()
    tokeniser.post_processor = tokenizers.processors.BertProcessing(("[SEP]", 3), ("[CLS]", 2))
    folder = tmp_path_factory.mktemp("encoder")
    transformers.PreTrainedTokenizerFast(tokenizer_object=tokeniser, unk_token="[UNK]").save_pretrained(folder)
    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "intermediate_size": 16, "num_attention_heads": 2, "num_hidden_layers": 6}
    config = transformers.BertConfig(vocab_size=len(pieces), max_position_embeddings=64, **sizes)
    transformers.BertModel(config).save_pretrained(folder)
    return folder


@pytest.fixture(scope="module")
def teacher(encoder_folder, tmp_path_factory):
    path = tmp_path_factory.mktemp("teacher") / "teacher"
    hdcore.train(TREEBANK, path, "transformer", encoder=encoder_folder, epochs=25, threads=1, progress=False)
    return path


def test_a_vector_is_the_mean_of_the_words_pieces_in_the_middle_layers(encoder_folder):
    words = ["मोहन", "घर", "गया"]
    tokens = transformers.AutoTokenizer.from_pretrained(encoder_folder)(
        words, is_split_into_words=True, return_tensors="pt"
    )
    with torch.no_grad():
        whole = transformers.AutoModel.from_pretrained(encoder_folder).eval()
        layers = torch.stack(whole(tokens["input_ids"], output_hidden_states=True).hidden_states[2:5]).mean(0)[0]
    expected = [layers[[owner == word for owner in tokens.word_ids()]].mean(0) for word in range(3)]
    assert Encoder(encoder_folder).encode([words]) == pytest.approx(torch.stack(expected).numpy(), abs=5e-3)


def test_cached_sentences_are_not_encoded_again(encoder_folder, tmp_path):
    encoder = Encoder(encoder_folder)
    first = encode_corpus(encoder, TEXT, tmp_path)
    encoder.encode = None
    again = encode_corpus(encoder, TEXT[::-1], tmp_path)
    assert np.array_equal(np.roll(again, TEXT.lengths[0], axis=0), first)


def test_the_teacher_learns_its_treebank(teacher):
    assert hdcore.evaluate(TREEBANK, hdcore.load(teacher)(TREEBANK))["las"] == 100


def test_long_and_odd_sentences_get_trees(teacher):
    nlp = pickle.loads(pickle.dumps(hdcore.load(teacher)))
    for sentence in nlp([["घर"] * 70, ["\u200b"], ["क" * 500, "।"], ["!", "?"]]):
        assert [token.head for token in sentence].count(0) == 1


def test_a_student_of_the_teacher_runs_in_the_core(teacher, tmp_path):
    student = tmp_path / "student"
    nlp = hdcore.distil(TREEBANK, student, teacher, text=TEXT, density=0.5, epochs=30, threads=1, progress=False)
    assert nlp.info["parser"] == "neural"
    assert "projection.weight" not in read_model_file(student).tensors
    assert hdcore.evaluate(TREEBANK, nlp(TREEBANK))["las"] == 100


def test_a_format_2_teacher_still_runs(encoder_folder):
    file = read_model_file(FIXTURES / "transformer-format-2.safetensors")
    model = open_model(replace(file, description={**file.description, "encoder": str(encoder_folder)}))
    assert len(sound_trees(model.annotate(TEXT))) == len(TEXT)


def test_a_missing_encoder_is_explained(tmp_path):
    with pytest.raises(hdcore.ModelError, match=r"cannot be loaded.*hf download"):
        hdcore.train(TREEBANK, tmp_path / "model", "transformer", encoder=tmp_path, progress=False)
