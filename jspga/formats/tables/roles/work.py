"""Declares the roles of the columns that say when a step runs, and how far it has come."""

from jspga.formats.tables.roles.role import Role, Unit

OF_WORK = (
    Role(
        "start",
        Unit.MOMENT,
        headers=[
            "start",
            "starttime startat begin beginn anfang debut inicio 開始 開始時刻",
            "开始 开始时间 inizio",
        ],
        notes={
            "pins": "It starts at just this date and time. Leave it empty to fix only the machine."
        },
        example="2027-03-01 14:30",
    ),
    Role(
        "end",
        Unit.MOMENT,
        headers=[
            "end",
            "endtime finish finishtime completion completiontime stop ende fin 終了",
            "结束 结束时间 fine fim",
        ],
    ),
    Role(
        "started",
        Unit.MOMENT,
        headers=[
            "started startedat startedon actualstart begun began begonnen gestartet istbeginn",
            "start starttime begin from",
        ],
        meaning="it says when the step began",
        notes={"progress": "A date and a time."},
        example="2027-03-01 14:30",
    ),
    Role(
        "stopped",
        Unit.MOMENT,
        headers=["stopped stoppedat paused pausedat interrupted interruptedat unterbrochen"],
        meaning="it says when the step was put aside unfinished",
        notes={"progress": "When the step was put aside. If it goes on, give it a further row."},
        example="2027-03-01 15:10",
    ),
    Role(
        "finished",
        Unit.MOMENT,
        headers=[
            "finished finishedat finishedon actualend actualfinish ended completedat beendet "
            "istende",
            "end endtime finish to",
        ],
        meaning="it says when the step ended",
        notes={"progress": "A date and a time. Leave it empty while the step is under way."},
        example="2027-03-01 16:00",
    ),
    Role(
        "done",
        Unit.AMOUNT,
        headers=[
            "piecesdone pcsdone qtydone quantitydone donepieces doneqty goodpieces goodqty "
            "qtycompleted completedqty quantitycompleted piecescompleted piecesmade produced "
            "gutmenge"
        ],
        meaning="it is the number of pieces that are done",
        title="Pieces done",
        notes={"progress": "The step's good pieces so far. The rest of the quantity is planned."},
        example="25",
    ),
    Role(
        "scrap",
        Unit.AMOUNT,
        headers=["scrap scrapped scrapqty qtyscrapped scrappieces rejects rejected ausschuss"],
        meaning="it is the number of pieces that were scrap",
        notes={"progress": "The step's lost pieces so far. Later steps work on that many fewer."},
        example="3",
    ),
    Role(
        "remaining",
        Unit.LENGTH,
        headers=["remaining remainingtime timeremaining timeleft worktogo restzeit"],
        meaning="it is the working time that is left",
        notes={"progress": "The working time that it still needs. This overrules the pieces."},
        example="90",
    ),
)
