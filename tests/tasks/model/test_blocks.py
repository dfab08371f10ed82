from unitplan.tasks.model.instance.blocks import joined, splits


def test_units_of_one_type_are_not_told_apart():
    assert splits((0, 0, 1)) == (((0, 0, 1),), ((0,), (0, 1)), ((0, 0), (1,)), ((0,), (0,), (1,)))


def test_the_number_of_cuts_is_that_of_partitions():
    assert len(splits((0,) * 10)) == 42  # partitions of the number 10
    assert len(splits((0, 1, 2, 3))) == 15  # partitions of a set of 4
    assert {joined(split) for split in splits((0, 0, 1, 1, 2))} == {(0, 0, 1, 1, 2)}
